"""Vásquez, Salinas-Torres and Romeo (2019): the functions that compute its tables."""
