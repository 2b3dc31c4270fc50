"""Vásquez, Salinas-Torres and Romeo (2019)."""
