# Writes workspace.RData: the same made-up votes in forms that only R itself saves, beside a function.
words <- matrix(
  c("Yea", "Nay", NA, "Nay", "Nay", "Yea", "Yea", "Yea", "Nay", "Nay", "Yea", "Yea"),
  nrow = 3,
  dimnames = list(c("Ann", "Jos\u00e9", "Cy"), paste0("rc", 1:4))
)
turned <- t(words == "Yea")
cells <- as.data.frame(as.table(words))
long <- data.frame(
  name = cells$Var1,
  roll_call = cells$Var2,
  date = as.Date("2020-01-01") + as.integer(cells$Var2),
  vote = factor(cells$Freq)
)
helper <- function(x) x
save(words, turned, long, helper, file = "workspace.RData")
