"""The keys that rightly do nothing under a command, and why."""

import re
from typing import NamedTuple


class Exemption(NamedTuple):
    """`keys`, `commands` and `forms` are regular expressions, each of which must match the whole name."""

    reason: str
    keys: str
    commands: str = ".*"
    forms: str = ".*"


_ONE_METHOD = "run|check|sweep|mesh-check"
_NO_MOTION = "run|check|sweep|mesh-check|compare|envelope"
EXEMPTIONS = (
    Exemption("A model that has been read is in N and mm, so this only chooses how it is shown.", "units"),
    Exemption(
        "This support acts only along y, about which the angle turns it.", r"supports\.c\.plan_angle", forms="space"
    ),
    Exemption("These loads act along y on level members, whose own y is the same.", r".*\.axes", forms="space"),
    Exemption("No bay of this floor is away from the loss.", r"building\.fine", forms="building of parts.*"),
    Exemption("It is the table of one command.", r"ufc(\..*)?", "(?!ufc).*"),
    Exemption("It only fills in the strengths that are left out, and here none is.", r"materials\.\w+\.grade"),
    Exemption(
        "A section may serve in space too, and only there does it twist or bend sideways.",
        r"sections\.\w+\.(GJ|strips|inertia_side)",
        forms="(?!space|building).*",
    ),
    Exemption(
        "Mass has inertia and no weight, and nothing is accelerated.",
        r"masses|analysis\.loads_have_mass",
        _NO_MOTION,
        "(?!.*(falling|in time)).*",
    ),
    Exemption("The same, in a static procedure.", r"masses|analysis\.loads_have_mass", "ufc", "(?!.*falling).*"),
    Exemption("The same, where the motion is left out.", r"masses|analysis\.loads_have_mass", "envelope"),
    Exemption(
        "The standard's static procedure has no time.",
        r"removal\.(removal_time|duration|damping)",
        "ufc",
        ".* pushed down",
    ),
    Exemption(
        "The standard has limits of its own, and our verdict beside it takes none.", r"removal\.limits\..*", "ufc"
    ),
    Exemption("No beam of these is secondary.", r"ufc\.secondary", forms=".* falling"),
    Exemption(
        "They set the increase factor, which stands for the dynamics.",
        r"ufc\.(increase.*|cracked_stiffness)",
        forms=".* falling",
    ),
    Exemption(
        "One [removal] serves both methods, which assess runs in turn.",
        r"removal\.(in_turn|removal_time|duration|damping)",
        _ONE_METHOD,
        ".* pushed down",
    ),
    Exemption("The same.", r"removal\.(target|pattern)", _ONE_METHOD, ".* falling"),
    Exemption("One column has no turns to take.", r"removal\.in_turn", forms="(?!building falling).*"),
    Exemption("The command chooses the method.", r"removal\.method", "assess|scan|ufc|strengthen"),
    Exemption("The command chooses the columns.", r"removal\.(column|in_turn)", "scan|ufc|strengthen"),
    Exemption("It only records which file the readings came from.", r"stages\..*\.source"),
    Exemption(
        "The joints that are given take the place of the automatic ones, and their springs that of the web's shear.",
        r"analysis\.(strain_penetration|shear)",
        forms="jointed beam",
    ),
    Exemption(
        "The iterative method has neither, which is what turning them off asks for.",
        r"analysis\.(regularize|shear)",
        "(?!compare).*",
        "iterative beam",
    ),
    Exemption("This beam's ends never move that way.", r"beam\.\w+\.inward", forms="iterative beam"),
    Exemption(
        "Nothing is solved, and these act only on the way to the answer.",
        r"analysis\.(strut_angle|loads_have_mass)|.*\.(steps|removal_time|duration|damping\w*|(gauge|limits)\..*)",
        "check",
    ),
    Exemption(
        "The iterative method has no mesh to show them in.",
        r"analysis\.(geometry|second_order_moment)|beam\.\w+_stub",
        "check",
        "iterative beam",
    ),
    Exemption(
        "It compares the last stage alone, and with no regard to limits.",
        r"removal\.limits\..*|stages\.\d\.(node|direction)",
        "mesh-check",
    ),
    Exemption("It runs every method in turn.", r"analysis\.(method|second_order_moment)", "compare"),
    Exemption("An envelope runs every combination.", "combination", "envelope"),
    Exemption("The periods are a table of numbers, with no heading.", "title", "modes"),
    Exemption(
        "The periods are those of the intact structure, before any push or shaking.",
        r"(removal|stages)(\..*)?|(beam|panel)\.(target|steps|control|pattern|patch)",
        "modes",
    ),
    Exemption(
        "The periods are those of small, elastic movements, so no strength and no other nonlinearity counts.",
        r"analysis\.(geometry|regularize|ductility|method|strut_angle)|materials\.\w+\.(?!E$).*"
        r"|sections\.\w+\.(stirrups\..*|horizontal\..*|ends\.hoops\..*|bars\.\d\.(material|prestress))"
        r"|sections\.\w+\.(vertical|ends\.bars)\.material|.*\.(capacity|negative)"
        r"|slabs\..*\.(links|integrity)(\..*)?"
        r"|.*\.(anchorage\.(length|bond_yielded)|shear\..*)",
        "modes",
    ),
    Exemption(
        "Only a downward force is the weight of a mass.",
        r"load_cases\.plant\.(\d\.(x|z|r[xyz]|strain|curvature)|2\.y)",
        "modes",
    ),
)


def exemption(form, path, command):
    for one in EXEMPTIONS:
        if all(map(re.fullmatch, (one.keys, one.commands, one.forms), (path, command, form), strict=True)):
            return one
    return None
