/*
 * Division from frcp, whose seven good bits three steps of Newton's method bring to nearly 53.
 *
 * An integer quotient is the dividend times the reciprocal, truncated. So that an exact quotient cannot land just
 * under its integer, the steps aim a little high: at (1 + 2^-40) / divisor. That is too little to lift an inexact
 * quotient to the next integer, which is at least one part in 2^32 away.
 */
#include "../function.h"

/* Leaves in f12 the reciprocal of f10, scaled by f14 - 1. */
	.macro	reciprocal
	frcp.dd	%f10,%f12
	.rept	3
	fmul.dd	%f10,%f12,%f16
	fsub.dd	%f14,%f16,%f16
	fmul.dd	%f12,%f16,%f12
	.endr
	.endm

FUNCTION(__reciprocal)
	orh	0x4000,%r0,%r16
	ixfr	%r16,%f15
	fmov.ss	%f0,%f14
	fmov.dd	%f8,%f10
	reciprocal
	bri	%r1
	fmov.dd	%f12,%f8

/* Leaves r16 / r17 in f8. An integer becomes a double by way of 2^52 + (integer ^ bias). */
	.macro	quotient bias
	orh	0x4330,%r0,%r18
	xorh	\bias,%r17,%r19
	ixfr	%r19,%f10
	ixfr	%r18,%f11
	orh	\bias,%r0,%r19
	ixfr	%r19,%f12
	ixfr	%r18,%f13
	xorh	\bias,%r16,%r19
	ixfr	%r19,%f8
	ixfr	%r18,%f9
	fsub.dd	%f10,%f12,%f10
	or	2048,%r0,%r19
	ixfr	%r19,%f14
	fsub.dd	%f8,%f12,%f8
	orh	0x4000,%r0,%r19
	ixfr	%r19,%f15
	reciprocal
	fmul.dd	%f8,%f12,%f8
	ftrunc.dd %f8,%f8
	.endm

/* Dividing by one is apart because an unsigned quotient may be too large for ftrunc only then. */
	.macro	divide bias
	bte	0,%r17,1f
	bte	1,%r17,2f
	quotient \bias
	fxfr	%f8,%r16
2:	bri	%r1
	nop
1:	trap	%r1,%r0,%r0
	.endm

	.macro	remainder bias
	bte	0,%r17,1f
	mov	%r16,%r18
	bte	1,%r17,2f
	ixfr	%r17,%f18
	quotient \bias
	fmlow.dd %f8,%f18,%f8
	fxfr	%f8,%r18
2:	bri	%r1
	subu	%r16,%r18,%r16
1:	trap	%r1,%r0,%r0
	.endm

FUNCTION(__divsi3)
ALSO_NAMED(.div)
	divide	0x8000

FUNCTION(__udivsi3)
ALSO_NAMED(.udiv)
	divide	0

FUNCTION(__modsi3)
ALSO_NAMED(.rem)
	remainder 0x8000

FUNCTION(__umodsi3)
ALSO_NAMED(.urem)
	remainder 0
