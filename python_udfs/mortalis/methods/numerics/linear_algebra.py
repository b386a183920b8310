"""SciPy's linear algebra, which loads at its first call.

For a small matrix, LAPACK's own routines are several times quicker than the functions around them.
"""

from mortalis.methods.numerics.special import late

cho_solve = late("scipy.linalg", "cho_solve")
cholesky = late("scipy.linalg", "cholesky")
dgesv = late("scipy.linalg.lapack", "dgesv")
dpbsv = late("scipy.linalg.lapack", "dpbsv")
dpbtrf = late("scipy.linalg.lapack", "dpbtrf")
dposv = late("scipy.linalg.lapack", "dposv")
dpotrf = late("scipy.linalg.lapack", "dpotrf")
dpotrs = late("scipy.linalg.lapack", "dpotrs")
dsyevr = late("scipy.linalg.lapack", "dsyevr")
dsyrk = late("scipy.linalg.blas", "dsyrk")
dtbtrs = late("scipy.linalg.lapack", "dtbtrs")
dtrtri = late("scipy.linalg.lapack", "dtrtri")
dtrtrs = late("scipy.linalg.lapack", "dtrtrs")
eigh = late("scipy.linalg", "eigh")
null_space = late("scipy.linalg", "null_space")
solve_triangular = late("scipy.linalg", "solve_triangular")
