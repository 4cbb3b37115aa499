"""Pure polars: from laboratory readings to the parameters that the rules read. No I/O, and no loop over samples.

In the frames that come in, null is a value that was not measured and NaN is one that was faulty. A faulty value
already has its finding. Neither is ever guessed, and no NaN goes out.
"""

from .parameters import Parameters, compute
from .records import Records

__all__ = ["Parameters", "Records", "compute"]
