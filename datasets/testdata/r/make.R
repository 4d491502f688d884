# Writes the fixtures of R's objects: Rscript make.R, in this folder.
# They were written with R 4.2, Matrix 1.5, Bioconductor 3.16 and SeuratObject 4.1.
suppressMessages({
  library(Matrix)
  library(Biobase)
  library(SingleCellExperiment)
  library(SeuratObject)
})
m <- matrix(c(1, 0, 0, 5, 3, 6), 2, dimnames = list(c("g1", "g2"), c("a", "b", "c")))
sparse <- as(m, "CsparseMatrix")
samples <- data.frame(kind = factor(c("T", "B", "T")), depth = c(0.5, 1, 2), row.names = colnames(m))

square <- matrix(c(1, 2, 0, 2, 4, 5, 0, 5, 6), 3)
lower <- matrix(c(1, 2, 0, 0, 1, 5, 0, 0, 1), 3)
symmetric <- as(square, "CsparseMatrix")
unit <- diagN2U(as(lower, "CsparseMatrix"))
saveRDS(list(
  dgR = as(sparse, "RsparseMatrix"), dgT = as(sparse, "TsparseMatrix"), dge = as(sparse, "denseMatrix"),
  ngC = as(sparse, "nMatrix"), dsC = symmetric, dsT = as(symmetric, "TsparseMatrix"), dsy = as(symmetric, "unpackedMatrix"),
  dsp = pack(as(symmetric, "unpackedMatrix")), dtC = unit, dtr = as(unit, "unpackedMatrix"), dtp = pack(as(unit, "unpackedMatrix")),
  ddi = Diagonal(x = c(2, 3)), identity = Diagonal(2), perm = as(2:1, "pMatrix"), slam = slam::as.simple_triplet_matrix(m)
), "classes.rds", compress = "xz")

saveRDS(ExpressionSet(m, AnnotatedDataFrame(samples)), "expressionset.rds", compress = "xz")
experiment <- SummarizedExperiment(list(counts = sparse), colData = samples, rowData = data.frame(id = c("E1", "E2")))
# Only the object then has the names.
assay(experiment, withDimnames = FALSE) <- unname(m)
saveRDS(experiment, "summarized.rds", compress = "xz")
single <- as(experiment, "SingleCellExperiment")
logcounts(single) <- 2 * sparse
assay(single, "delayed") <- log1p(DelayedArray::DelayedArray(m))
reducedDim(single, "PCA") <- t(m)
saveRDS(single, "singlecell.rds", compress = "xz")
saveRDS(CreateSeuratObject(sparse, meta.data = samples), "seurat.rds", compress = "xz")

# The slots of SeuratObject 5, whose layers have no names of their own.
setClass("Assay5", representation(layers = "list", cells = "matrix", features = "matrix", meta.data = "data.frame"))
setClass("Seurat5", representation(assays = "list", meta.data = "data.frame"))
membership <- function(names, counts.2) matrix(c(!logical(length(names)), counts.2), ncol = 2, dimnames = list(names, c("data", "counts.2")))
assay5 <- new("Assay5",
  layers = list(data = unname(m), counts.2 = unname(m[, 2:3])), meta.data = data.frame(id = c("E1", "E2")),
  cells = membership(colnames(m), c(FALSE, TRUE, TRUE)), features = membership(rownames(m), c(TRUE, TRUE))
)
saveRDS(new("Seurat5", assays = list(RNA = assay5), meta.data = samples), "seurat5.rds", compress = "xz")

compiled <- compiler::cmpfun(function(x, depth = 2) sapply(x, function(v) if (v > depth) stop("no") else v + depth))
loop <- new.env()
loop$self <- loop
loop$inner <- 2 * m
invisible(runif(1))
save(compiled, loop, .Random.seed, m, file = "workspace.RData", compress = "xz")
saveRDS(data.frame(
  n = bit64::as.integer64(c(NA, -1, 5)), key = bit64::as.integer64(c("9007199254740993", "9007199254740992", NA))
), "integer64.rds")
