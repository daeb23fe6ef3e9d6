"""Prints the seconds that BLAS takes to add the Gram matrix of ROWS x COLUMNS numbers to a sum."""

import sys
import timeit

import numpy
from scipy.linalg.blas import dsyrk

rows, columns = map(int, sys.argv[1:])
block = numpy.asfortranarray(numpy.random.default_rng(1).random((columns, rows)))
total = numpy.zeros((columns, columns), order="F")
times = timeit.repeat(
    lambda: dsyrk(1.0, block, beta=1.0, c=total, overwrite_c=True), number=10, repeat=200
)
print(min(times) / 10)
