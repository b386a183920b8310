"""Period and cohort life tables, and what is read off them: lifespans, gaps and causes."""
