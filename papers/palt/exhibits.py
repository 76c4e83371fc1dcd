"""The best share to accelerate, in the PALT paper's setting."""

from collections.abc import Iterator

from lifetest import Lifetime, allocate
from lifetest.figures import Exhibit, allocation_plot


def exhibits(seed: int) -> Iterator[Exhibit]:
    model = Lifetime.from_parameters("loglogistic", {"alpha": 1, "lambda": 2.5})
    allocation = allocate(model, acceleration=1.5, units=200, scheme="1")
    best = "; ".join(
        f"{share.share:.1%} for the {allocation.labels()[aim]}"
        for aim, share in allocation.best.items()
    )
    yield Exhibit(
        "allocation",
        f"How the share π matters, for the paper's Type-I design with 200 units. Best: {best}. "
        "The factor is unknown, so accelerated units inform life in use only through the shape.",
        allocation_plot(allocation),
    )
