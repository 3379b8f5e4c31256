"""Arches of plain concrete: a strip (Ibrahim 1994, Chapter 5), and a square slab as two of them (Section 8-7)."""

from dataclasses import replace

from fiberbeam.methods.ibrahim.arch import Arch
from fiberbeam.methods.ibrahim.hinges import Hinges
from fiberbeam.methods.ibrahim.inputs import RestrainedSlab, Strip
from fiberbeam.methods.inputs import Value, checked

_BIAXIAL = 1.25


def hinges_of(strip: Strip) -> Hinges:
    return Hinges(strip.span, strip.height, strip.width, strip.width, strip.fc, strip.stiffness)


def strong_concrete(fc: float) -> list[str]:
    if fc <= 50:
        return []
    return [f"fc = {fc:.3g} MPa; the stress block and the struts' strains are those of ordinary concrete, up to 50 MPa"]


def _plain_arch(hinges: Hinges, arches: int = 1) -> Arch:
    deflection = hinges.deflection()
    load = arches * hinges.load(deflection)
    return Arch(
        load=load,
        deflection=deflection,
        thrust=hinges.thrust(deflection),
        block_depth=hinges.rise(deflection),
        parts={"arch": load},
        _hinges=hinges,
        _arches=arches,
    )


def three_hinge_arch(*, span: Value, height: Value, width: Value, fc: Value, stiffness: Value | None = None) -> Arch:
    """The greatest load at the middle of a plain strip whose ends cannot spread freely.

    `span` is the whole distance between the supports. `stiffness` is the horizontal spring at each end, in N/mm; leave
    it out, or give None, infinity, "rigid" or "fixed", for a rigid restraint. Raises ModelError if no arch can form.
    """
    strip = checked(Strip, locals(), "three_hinge_arch")
    arch = _plain_arch(hinges := hinges_of(strip))
    return replace(arch, warnings=(*hinges.warnings(arch.load), *strong_concrete(strip.fc)))


def square_slab_arch(*, span: Value, height: Value, fc: Value, stiffness: Value | None = None) -> Arch:
    """The greatest load at the centre of a plain square slab of side `span`, restrained on all four edges.

    `thrust` and `stiffness` are those of one whole edge. Punching is ignored.
    """
    slab = checked(RestrainedSlab, locals(), "square_slab_arch")
    hinges = Hinges(slab.span, slab.height, slab.span / 4, slab.span / 2, _BIAXIAL * slab.fc, slab.stiffness)
    tentative = (
        "Ibrahim calls this method tentative. Its widths come from one finite-element analysis, of a rigidly "
        "restrained slab 24 times as wide as deep, and from no test. Check punching separately: it may well govern"
    )
    warnings = (tentative, *hinges.soft_supports(), *strong_concrete(slab.fc))
    return replace(_plain_arch(hinges, arches=2), warnings=warnings)
