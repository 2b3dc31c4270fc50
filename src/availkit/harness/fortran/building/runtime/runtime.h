/* What the parts of a worker's runtime share.
 *
 * Every static variable of the executable goes back to its first value when a session starts, the
 * runtime's own included. What must outlast a session lives on the heap.
 */
#include <stdint.h>

/* One comparison, or one edge of an intrinsic such as NINT. running/comparisons.py reads these. */
struct comparison {
    uint32_t site;
    uint16_t context;
    uint8_t kind, relations;
    double left, right, gap;
};

/* An instruction that building/assembly.py has sent through the runtime. */
struct detour {
    union { double as_double; float as_float; } first, second;
    int32_t operation;
};
enum { ADD, SUBTRACT, MULTIPLY, DIVIDE, ROOT, NARROW, WIDEN, EXTREME, TRUNCATE, ROUND, MASK };
enum { IN_SINGLE = 16 };

/* worker.c */
void count_step(void);
int is_in_call(void);

/* watching.c */
void prepare_watching(void);
void start_watching(void);
int with_undefined(int exceptions);
int64_t watched(const struct comparison **comparisons);
void watch_instruction(int operation, double first, double second, void *place);

/* nudging.c */
void prepare_nudging(void);
void start_nudging(int64_t seed);
int rounding_mode(void);
void note_input(double value, int is_single);
double nudged_operation(int operation, double first, double second, int is_single);
