"""Estimators and intervals. Each works on a batch; one data set is a batch of one."""
