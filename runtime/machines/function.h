/* Opens a function in assembly, in a section of its own so that the linker can leave it out. */
#pragma once

#ifdef _AM29K
#define THEN @
#else
#define THEN ;
#endif

#define ALSO_NAMED(name) .globl name THEN .type name, "function" THEN name:
#define FUNCTION(name) .section .text.name, "ax" THEN .balign 4 THEN ALSO_NAMED(name)
