"""A filter that a strong flow washes clean. Whether it did shows only in a later call."""

SOURCES = {
    "bed.f": """\
      FUNCTION BED(FLOW, HEAD)
      SAVE NDIRTY
      DATA NDIRTY /0/
      BED = 0.0
      IF (HEAD .LT. 0.0) THEN
         IF (FLOW .GT. 4.0) NDIRTY = 0
      ELSE
         BED = FLOW*HEAD/(1 + NDIRTY)
         NDIRTY = NDIRTY + 1
      END IF
      END
"""
}
DESCRIPTION = """
routine = "BED"
outputs = ["bed"]
sequence = { min = 1, max = 30 }
[arguments]
flow = { min = 0.0, max = 30.0 }
head = { min = -2.0, max = 6.0 }
"""

dirty = [0]


def literal(flow, head):
    if head < 0:
        if flow > 4:
            dirty[0] = 0
        return 0.0
    dirty[0] += 1
    return flow * head / dirty[0]


RIGHT = [literal]
WASH = {"sequence": 3, "flow": [1.0, 4.0, 1.0], "head": [1.0, -1.0, 1.0]}
SLIPS = {"washes at the limit itself": (literal, "flow > 4", "flow >= 4", WASH)}
