/* src/bytecode/run.rs lays an instruction out as two words and six operands. */
#include "opcodes.h"

_Static_assert(sizeof(luca_instruction) == 8 * sizeof(int32_t), "a format has at most six operands");
