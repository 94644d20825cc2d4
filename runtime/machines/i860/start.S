/* The i860: the entry point, system calls and setjmp. */
#include "../function.h"

FUNCTION(_start)
	mov	%r0,%fp
	addu	4,%sp,%r16
	call	__start_program
	andnot	15,%sp,%sp

FUNCTION(__system_call)
	mov	%r16,%r31
	mov	%r17,%r16
	mov	%r18,%r17
	mov	%r19,%r18
	mov	%r20,%r19
	mov	%r21,%r20
	trap	%r31,%r0,%r0
	bri	%r1
	nop

FUNCTION(setjmp)
ALSO_NAMED(_setjmp)
	.irp	n, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
	st.l	%r\n,4*\n(%r16)
	.endr
	.irp	n, 2, 4, 6
	fst.d	%f\n,56+4*\n(%r16)
	.endr
	bri	%r1
	mov	%r0,%r16

FUNCTION(longjmp)
ALSO_NAMED(_longjmp)
	.irp	n, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
	ld.l	4*\n(%r16),%r\n
	.endr
	.irp	n, 2, 4, 6
	fld.d	56+4*\n(%r16),%f\n
	.endr
	btne	0,%r17,1f
	adds	1,%r0,%r17
1:	bri	%r1
	mov	%r17,%r16
