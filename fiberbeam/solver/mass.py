"""The masses: each is lumped where its weight acts, on a node or on a rigid arm from one."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from fiberbeam.compiling.compiled import Floats, Indices
from fiberbeam.mesh import loads
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.forms.detailing import GRAVITY
from fiberbeam.solver.plan import Applied, loads_on, on_members


@dataclass(frozen=True, eq=False)
class Mass:
    """Its coordinates are the DOFs, and then the x, y and z of one point on each of `Mesh.ends_on_arms`."""

    mesh: Mesh
    on_nodes: Floats
    """For each DOF."""
    on_arms: Floats
    """As [arm, 2]: the point's mass, and the share of the way from the node to the face at which it lies."""

    @property
    def arms(self) -> Floats:
        """From each point's node to the point."""
        return self.mesh.arms[self.mesh.ends_on_arms] * self.on_arms[:, 1:]

    @cached_property
    def lumped(self) -> Floats:
        """The mass on each coordinate."""
        return np.append(self.on_nodes, np.repeat(self.on_arms[:, 0], 3))

    @cached_property
    def linkage(self) -> csr_array:
        """The coordinates for small displacements: a point moves with its node, plus the rotation across its arm."""
        mesh, arms = self.mesh, self.arms
        turning = np.cross(np.eye(3), arms[:, None]).swapaxes(1, 2)
        shares = np.concatenate([np.broadcast_to(np.eye(3), turning.shape), turning], axis=2)[..., mesh.of_six]
        dofs = np.repeat(mesh.node_dofs[mesh.ends_on_arms], 3, axis=0)
        entries = np.append(np.ones(mesh.dof_count), shares), np.append(np.arange(mesh.dof_count), dofs)
        starts = np.append(np.arange(mesh.dof_count), mesh.dof_count + dofs.shape[1] * np.arange(arms.size + 1))
        return csr_array((*entries, starts), (starts.size - 1, mesh.dof_count))

    @cached_property
    def moving(self) -> Indices:
        """The coordinates that have mass, and that no support holds."""
        is_free = np.arange(self.mesh.dof_count) < self.mesh.free
        return np.flatnonzero((self.lumped > 0) & (abs(self.linkage) @ is_free > 0))

    @cached_property
    def root(self) -> csr_array:
        """R, such that R' R is the mass matrix of the free DOFs."""
        root = self.linkage[self.moving][:, : self.mesh.free]
        root.data *= np.repeat(np.sqrt(self.lumped[self.moving]), np.diff(root.indptr))
        return root

    def times(self, acceleration: Floats) -> Floats:
        """The mass matrix of all the DOFs times a vector."""
        return np.asarray(self.linkage.T @ (self.lumped * (self.linkage @ acceleration)))


def translation(mesh: Mesh, axis: int) -> Floats:
    """The displacements when the whole structure moves by one along an axis."""
    moved = np.zeros(mesh.dof_count)
    moved[mesh.node_dofs[:, :, axis]] = 1.0
    return moved


def lumped_mass(mesh: Mesh, applied: Sequence[Applied], lost: Indices) -> Mass:
    """Every downward load is the weight of a mass, which moves in every direction. A jack's force is none, and
    nor is a load that follows a series. The model's `masses` add to those."""
    weights = [one for one in applied if mesh.structure.loads_have_mass and not one.stage.moves_a_node]
    weights = [one for one in weights if not one.stage.series]
    load = sum((earlier.factor * earlier.load for earlier in weights), -loads_on(mesh, weights, lost))
    total = np.maximum(-load[loads.CONSTANT] / GRAVITY, 0.0)  # At each node's y.
    least, vertical = 1e-12 * total[mesh.node_dofs[:, :, 1]].max(), mesh.node_dofs[mesh.ends_on_arms][:, 1]

    on_arms = _on_arms(mesh, weights, lost)
    taken = np.bincount(vertical, on_arms[:, 0], mesh.dof_count)
    # An upward load on the node can leave less mass than its arms would take.
    on_arms[:, 0] *= np.minimum(total[vertical] / np.maximum(taken[vertical], 1e-300), 1.0)
    on_arms[on_arms[:, 0] <= least] = 0.0
    left = np.where(total - taken > least, total - taken, 0.0)

    on_nodes, shifts = np.zeros(mesh.dof_count), mesh.node_dofs[:, :, : len(mesh.formulation.translations)]
    on_nodes[shifts] = left[shifts[:, :, 1:2]]
    standing = on_members(mesh, lost)
    for node, own in mesh.structure.masses.items():
        for dof, axis in zip(mesh.nodes[node], mesh.formulation.translations, strict=False):
            if standing[dof] or mesh.structure.is_restrained(node, axis):
                on_nodes[dof] += own
    return Mass(mesh, on_nodes, on_arms)


def _on_arms(mesh: Mesh, weights: Sequence[Applied], lost: Indices) -> Floats:
    """One point, with the rest on the node, has the first and second moments of any masses along a straight arm."""
    moments = np.zeros((2, len(mesh.elements), 2))
    for one in weights:
        moments += one.factor * loads.moments_along_arms(mesh, one.intensity)
        if one.uneven:
            moments += one.factor * one.uneven.moments_along_arms(mesh)
    moments[:, lost] = 0.0
    first, second = (-moment[mesh.ends_on_arms] / GRAVITY for moment in moments)
    on_arms, loaded = np.zeros((first.size, 2)), (first > 0) & (second > 0)
    on_arms[loaded] = np.column_stack([first[loaded] ** 2 / second[loaded], second[loaded] / first[loaded]])
    return on_arms
