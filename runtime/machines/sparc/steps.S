/*
 * The multiplication and division routines of the SPARC ABI, for V7, which has only a multiply step.
 * They take %o0 and %o1, return %o0 (and a product's high word in %o1), and need no window.
 */
#include "../function.h"

/* Leaves the signed product of %o1 and the unsigned %o0 in %o4 and %y. */
	.macro	multiply_steps count
	.rept	\count
	mulscc	%o4, %o1, %o4
	.endr
	mulscc	%o4, %g0, %o4
	.endm

	.section .text.multiply, "ax"
	.balign	4
ALSO_NAMED(.mul)
	sra	%o0, 31, %o5
	and	%o5, %o1, %o5
	b	1f
	sub	%g0, %o5, %o5
ALSO_NAMED(.umul)
	sra	%o1, 31, %o5
	and	%o5, %o0, %o5
	/* %o5 now holds what the signs add to the high word. */
1:	wr	%o0, %y
	andncc	%o0, 0xfff, %g0
	be	2f
	andcc	%g0, %g0, %o4
	multiply_steps 32
	rd	%y, %o0
	retl
	add	%o4, %o5, %o1
	/* A multiplier of 12 bits needs only 12 steps. */
2:	multiply_steps 12
	rd	%y, %o0
	srl	%o0, 20, %o0
	sll	%o4, 12, %o1
	or	%o0, %o1, %o0
	sra	%o4, 20, %o4
	retl
	add	%o4, %o5, %o1

	.section .text.divide, "ax"
	.balign	4
/* The signed routines divide magnitudes. The sign of %o5 is that of the result, and %o4 is 0 for a quotient. */
ALSO_NAMED(.div)
	xor	%o0, %o1, %o5
	b	1f
	mov	0, %o4
ALSO_NAMED(.rem)
	mov	%o0, %o5
	mov	1, %o4
1:	tst	%o0
	bl,a	2f
	sub	%g0, %o0, %o0
2:	tst	%o1
	bl,a	3f
	sub	%g0, %o1, %o1
	b,a	3f
ALSO_NAMED(.urem)
	mov	0, %o5
	b	3f
	mov	1, %o4
ALSO_NAMED(.udiv)
	mov	0, %o5
	mov	0, %o4
3:	tst	%o1
	te	2
	/* Doubles the divisor, and the quotient bit in %o3, while it stays within the dividend. */
	srl	%o0, 1, %o2
	mov	1, %o3
4:	cmp	%o1, %o2
	bgu,a	5f
	mov	0, %o2
	sll	%o1, 1, %o1
	b	4b
	sll	%o3, 1, %o3
5:	cmp	%o0, %o1
	blu	7f
	nop
	sub	%o0, %o1, %o0
	or	%o2, %o3, %o2
7:	srl	%o3, 1, %o3
	tst	%o3
	bne	5b
	srl	%o1, 1, %o1
	tst	%o4
	be,a	8f
	mov	%o2, %o0
8:	sra	%o5, 31, %o5
	xor	%o0, %o5, %o0
	retl
	sub	%o0, %o5, %o0
