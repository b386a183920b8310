"""The models as descriptions, and where each parameter sits in one flat vector.

For member g (a population or subgroup), cause j, age x and year t, the log odds of dying of j
against surviving are alpha(g, j, x) plus a sum of components, each loading(x) * index(t).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mortalis.methods.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Term:
    """A family of components, and the time series of their indices.

    There is one component for each member if `by_member`, and for each cause if `by_cause`.
    The yearly changes of an index have a mean if `has_drift` and are AR(1) if `has_memory`.
    """

    prefix: str
    by_member: bool
    by_cause: bool
    has_drift: bool = True
    has_memory: bool = False


ALONE = Term("", by_member=True, by_cause=True, has_memory=True)
# Terms that all drift may cancel in part. As plain random walks, they go on cancelling in future.
OWN = Term("", by_member=True, by_cause=True)
DEVIATION = Term("", by_member=True, by_cause=True, has_drift=False, has_memory=True)
MEMBER = Term("member_", by_member=True, by_cause=False)
CAUSE = Term("cause_", by_member=False, by_cause=True)
COMMON = Term("common_", by_member=False, by_cause=False)

# Terms by member come first: the layout of the Hessian relies on it.
MODELS = {
    "m0": (ALONE,),
    "m1": (OWN, MEMBER, COMMON),
    "m2": (OWN, MEMBER),
    "m4": (DEVIATION, CAUSE, COMMON),
    "m5": (DEVIATION, CAUSE),
}


@dataclass(frozen=True)
class Design:
    """A model at a given size.

    A parameter vector holds alpha, then each component's loadings and index. Members' own
    components come first, member by member, and the shared ones last. Every member sees the same
    list of *slots*, each filled by one component. Methods take leading axes, and JAX arrays too.
    """

    terms: tuple[Term, ...]
    members: int
    causes: int
    ages: int
    years: int

    @cached_property
    def slot_terms(self) -> list[Term]:
        return [term for term in self.terms for _ in range(self.causes if term.by_cause else 1)]

    @cached_property
    def acts_on(self) -> Floats:
        """(slot, cause): 1 where the slot's component enters the cause's log odds."""
        each, every = np.eye(self.causes), np.ones((1, self.causes))
        return np.vstack([each if term.by_cause else every for term in self.terms])

    @cached_property
    def own_slots(self) -> int:
        return sum(term.by_member for term in self.slot_terms)

    @cached_property
    def component_terms(self) -> list[Term]:
        own, shared = self.slot_terms[: self.own_slots], self.slot_terms[self.own_slots :]
        return own * self.members + shared

    @cached_property
    def has_drift(self) -> Flags:
        return np.array([term.has_drift for term in self.component_terms])

    @cached_property
    def has_memory(self) -> Flags:
        return np.array([term.has_memory for term in self.component_terms])

    @property
    def components(self) -> int:
        return len(self.component_terms)

    @cached_property
    def slots(self) -> Ints:
        """(member, slot): the component in each slot."""
        own = np.arange(self.members * self.own_slots).reshape(self.members, -1)
        shared = np.arange(own.size, self.components)
        return np.hstack([own, np.tile(shared, (self.members, 1))])

    @property
    def size(self) -> int:
        return self.members * self.causes * self.ages + self.components * (self.ages + self.years)

    @property
    def own_size(self) -> int:
        """The number of parameters that belong to one member alone."""
        return self.causes * self.ages + self.own_slots * (self.ages + self.years)

    @property
    def free_parameters(self) -> int:
        """All parameters, less one constraint on each set of loadings and on each index."""
        return self.size - 2 * self.components

    @cached_property
    def places(self) -> Ints:
        """(member, parameter): the positions of those that a member sees, its own ones first."""
        alpha, loadings, indices = self.split(np.arange(self.size))
        components = np.hstack([loadings, indices])[self.slots]
        return np.hstack([part.reshape(self.members, -1) for part in (alpha, components)])

    def split(self, theta: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Views of alpha (member, cause, age), loadings (component, age) and indices."""
        lead, cut = theta.shape[:-1], self.members * self.causes * self.ages
        alpha = theta[..., :cut].reshape(*lead, self.members, self.causes, self.ages)
        components = theta[..., cut:].reshape(*lead, self.components, self.ages + self.years)
        return alpha, components[..., : self.ages], components[..., self.ages :]

    def join(self, alpha: Floats, loadings: Floats, indices: Floats) -> Floats:
        """The inverse of `split`."""
        lead = alpha.shape[:-3]
        components = np.concatenate([loadings, indices], axis=-1)
        return np.concatenate([alpha.reshape(*lead, -1), components.reshape(*lead, -1)], axis=-1)

    def log_odds(self, alpha: Floats, loadings: Floats, indices: Floats) -> Floats:
        """(member, cause, age, year), for any ages and years."""
        return alpha[..., None] + self.products(loadings, indices, self.slots)

    def products(self, loadings: np.ndarray, indices: np.ndarray, slots: Ints) -> Floats:
        """(..., cause, age, year): the sum of the components in one or more members' `slots`."""
        by_age = loadings[..., slots, :].swapaxes(-1, -2)[..., None, :, :]
        return (by_age * self.acts_on.T[:, None, :]) @ indices[..., slots, :][..., None, :, :]

    def gather(self, cells: Floats) -> Floats:
        """Sums of (member, cause, ...) over the members and causes of each component."""
        total = np.zeros((self.components, *cells.shape[2:]))
        for slots, own_cells in zip(self.slots, cells, strict=True):
            total[slots] += np.tensordot(self.acts_on, own_cells, axes=1)
        return total
