"""Line-for-line ports that keep the Fortran's names, as a porter would first write them."""

#: By routine, the module whose function `port` ports it.
PORTS = {
    "avgv": "avgv",
    "sort": "sort",
    "kuo-bayes": "bayes",
    "meth3": "meth3",
    "meth4": "meth4",
    "meth6": "meth6",
    "mccahon-brender": "brender",
    "moment": "moment",
    "winsor": "winsor",
}
