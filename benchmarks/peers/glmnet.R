# Usage: Rscript glmnet.R TASK FILE N,P,Q
# FILE holds the features and then the targets, row by row, as big-endian doubles.
suppressMessages(library(glmnet))
arguments <- commandArgs(trailingOnly = TRUE)
shape <- as.integer(strsplit(arguments[3], ",")[[1]])
input <- file(arguments[2], "rb")
read_rows <- function(width) {
  matrix(readBin(input, "double", shape[1] * width, endian = "big"), ncol = width, byrow = TRUE)
}
x <- read_rows(shape[2])
y <- read_rows(shape[3])
close(input)
say <- function(values) cat(sprintf("%.17g", values), "\n")
seconds <- function(task) sum(system.time(task)[c("user.self", "sys.self")])

if (arguments[1] == "tuned") {
  # A line for each target: its intercept and coefficients at the cross-validated lambda.
  set.seed(1)
  family <- if (ncol(y) > 1) "mgaussian" else "gaussian"
  best <- coef(cv.glmnet(x, y, family = family, nfolds = 5), s = "lambda.min")
  for (column in c(best)) say(as.numeric(column))
} else {
  # Times for the path and for one lambda, each in the faster of glmnet's two modes; then the
  # lambdas; then the coefficients at each.
  modes <- c("covariance", "naive")
  path <- glmnet(x, y)
  fastest <- function(...) {
    options <- list(...)
    min(sapply(rep(modes, 2), function(mode) {
      seconds(do.call(glmnet, c(list(quote(x), quote(y), type.gaussian = mode), options)))
    }))
  }
  say(c(fastest(), fastest(lambda = min(path$lambda))))
  say(path$lambda)
  for (point in seq_along(path$lambda)) say(as.numeric(path$beta[, point]))
}
