"""A lamp that stays bright for six calls after a movement, and then fades."""

SOURCES = {
    "stair.f": """\
      FUNCTION STAIR(SENSOR, OFF)
      LOGICAL OFF
      SAVE GLOW, LEFT
      DATA GLOW /0.0/, LEFT /0/
      IF (SENSOR .GT. 0.5) THEN
         GLOW = SENSOR
         LEFT = 6
      ELSE IF (LEFT .GT. 0) THEN
         LEFT = LEFT - 1
      ELSE
         GLOW = 0.75*GLOW
      END IF
      IF (OFF) GLOW = 0.0
      STAIR = GLOW
      END
"""
}
DESCRIPTION = """
routine = "STAIR"
outputs = ["stair"]
sequence = { min = 1, max = 30 }
[arguments]
sensor = { min = 0.0, max = 1.0 }
off = { choices = [true, false] }
"""

kept = {"glow": 0.0, "left": 0}


def literal(sensor, off):
    if sensor > 0.5:
        kept["glow"], kept["left"] = sensor, 6
    elif kept["left"] > 0:
        kept["left"] -= 1
    else:
        kept["glow"] *= 0.75
    if off:
        kept["glow"] = 0.0
    return kept["glow"]


RIGHT = [literal]
QUIET = {"sequence": 9, "sensor": [1.0] + [0.0] * 8, "off": [False] * 9}
SLIPS = {
    "waits one call less": (literal, "sensor, 6", "sensor, 5", QUIET),
    "waits one call more": (literal, '["left"] > 0', '["left"] >= 0', QUIET),
    "fades at another rate": (literal, "0.75", "0.7", QUIET),
}
