"""The routines of Kuo's Appendix 3."""

from availkit.publications.kuo1981.routines.survival import estimators, helpers, reconstructed

ROUTINES = (*estimators.ROUTINES, *reconstructed.ROUTINES, *helpers.ROUTINES)
