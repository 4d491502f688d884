# RcppML's side of the speed benchmark. The Go program beside it calls this, and judges the factors.
# Arguments: the file of non-zeros, the file to write, their count, the rank and the seed.
suppressPackageStartupMessages(library(Matrix)) # RcppML looks for it on the search path.
args <- commandArgs(trailingOnly = TRUE)
count <- as.integer(args[3])
rank <- as.integer(args[4])
numbers <- readBin(args[1], "double", 2 + 3 * count, endian = "little")
cells <- matrix(numbers[-(1:2)], nrow = 3)
# RcppML has the features in the rows.
a <- sparseMatrix(i = cells[2, ] + 1, j = cells[1, ] + 1, x = cells[3, ], dims = numbers[2:1])
RcppML::setRcppMLthreads(1)
seconds <- system.time(model <- RcppML::nmf(a, rank, seed = as.integer(args[5]), verbose = FALSE))[["elapsed"]]
writeBin(c(seconds, model$iter, model$d * model$h, model$w), args[2], endian = "little")
