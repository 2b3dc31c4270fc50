"""Names that mean the compiler's own procedure, unless the caller declares them EXTERNAL."""

_STANDARD = """
    abs acos aimag aint alog alog10 amax0 amax1 amin0 amin1 amod anint asin atan atan2 cabs ccos
    cexp char clog cmplx conjg cos cosh csin csqrt dabs dacos dasin datan datan2 dble dcos dcosh
    ddim dexp dim dint dlog dlog10 dmax1 dmin1 dmod dnint dprod dsign dsin dsinh dsqrt dtan dtanh
    exp float iabs ichar idim idint idnint ifix index int isign len lge lgt lle llt log log10 max
    max0 max1 min min0 min1 mod nint real sign sin sinh sngl sqrt tan tanh
"""
_LATER = """
    acosh algama asinh atanh besj0 besj1 besjn besy0 besy1 besyn cdabs cdexp cdlog cdsqrt cotan
    dacosh dasinh datanh dbesj0 dbesj1 dbesjn dbesy0 dbesy1 dbesyn dcotan derf derfc dgamma dlgama
    erf erfc gamma hypot irand isnan lgamma norm2 ran rand zabs zcos zexp zlog zsin zsqrt
"""

#: Those of Fortran 77.
STANDARD_FUNCTIONS = frozenset(_STANDARD.split())
#: Later ones of gfortran, for which old code often has a function of its own.
LATER_FUNCTIONS = frozenset(_LATER.split())
