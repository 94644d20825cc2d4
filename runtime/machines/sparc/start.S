/* SPARC under Linux: the entry point, system calls and setjmp. */
#include "../function.h"

/* The arguments lie above the 64 bytes that the first window spills to. */
FUNCTION(_start)
	mov	0, %fp
	add	%sp, 68, %o0
	call	__start_program
	sub	%sp, 32, %sp

/* The kernel takes the number in %g1, and sets the carry if the result is an error. */
FUNCTION(__system_call)
	mov	%o0, %g1
	mov	%o1, %o0
	mov	%o2, %o1
	mov	%o3, %o2
	mov	%o4, %o3
	mov	%o5, %o4
	ta	0x10
	bcs,a	1f
	sub	%g0, %o0, %o0
1:	retl
	nop

FUNCTION(__return_from_signal)
	mov	216, %g1
	ta	0x10

/* The rest of the caller's window is found again on the stack. QEMU loses it at a signal, so its links are kept here. */
FUNCTION(setjmp)
ALSO_NAMED(_setjmp)
	st	%sp, [%o0]
	st	%o7, [%o0+4]
	std	%fp, [%o0+8]
	retl
	mov	0, %o0

/* With every window flushed, the restore reloads one from wherever %fp points. */
FUNCTION(longjmp)
ALSO_NAMED(_longjmp)
	save	%sp, -96, %sp
	ta	3
	ld	[%i0], %fp
	ld	[%i0+4], %i7
	ldd	[%i0+8], %l0
	std	%l0, [%fp+56]
	subcc	%g0, %i1, %g0
	subx	%i1, -1, %i1
	ret
	restore	%i1, 0, %o0

#ifndef _SOFT_FLOAT
FUNCTION(__square_root)
	std	%o0, [%sp+72]
	ldd	[%sp+72], %f0
	retl
	fsqrtd	%f0, %f0
#endif
