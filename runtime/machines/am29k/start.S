/* The Am29000 under AMD's host interface: the entry point, the register stack's handlers, system calls and setjmp. */
#include "../function.h"

#define tav gr121
#define tpc gr122
#define msp gr125
#define rab gr126
#define rfb gr127

#define SPILL 64
#define FILL 65
#define HIF 69
#define GETARGS 0x104
#define SETVEC 0x121

	.macro	install vector, handler
	const	lr2,\vector
	const	lr3,\handler
	consth	lr3,\handler
	const	tav,SETVEC
	asneq	HIF,gr1,gr1
	.endm

/* The first frame has room for all sixteen arguments, since a variadic function reaches that far up. */
FUNCTION(_start)
	sub	gr1,gr1,72
	andn	msp,msp,7
	add	lr1,gr1,72
	install	SPILL, __spill
	install	FILL, __fill
	const	tav,GETARGS
	asneq	HIF,gr1,gr1
	call	lr0,__start_program
	add	lr2,gr96,0

/* gr1 has gone below rab. The registers now called lr0 and up still hold the oldest words, which go to memory. */
FUNCTION(__spill)
	sub	tav,rab,gr1
	sub	rfb,rfb,tav
	srl	tav,tav,2
	sub	tav,tav,1
	mtsr	cr,tav
	storem	0,0,lr0,rfb
	jmpi	tpc
	add	rab,gr1,0

/* lr1 is above rfb: the frame being returned to is partly in memory. Bits 9 to 2 of an address name its register. */
FUNCTION(__fill)
	const	tav,0x200
	or	tav,tav,rfb
	mtsr	ipa,tav
	sub	tav,lr1,rfb
	add	rab,rab,tav
	srl	tav,tav,2
	sub	tav,tav,1
	mtsr	cr,tav
	loadm	0,0,gr0,rfb
	jmpi	tpc
	add	rfb,lr1,0

/* A service succeeds if it leaves true in tav, and otherwise leaves the error there. */
FUNCTION(__system_call)
	add	tav,lr2,0
	add	lr2,lr3,0
	add	lr3,lr4,0
	add	lr4,lr5,0
	add	lr5,lr6,0
	add	lr6,lr7,0
	asneq	HIF,gr1,gr1
	jmpti	tav,lr0
	nop
	jmpi	lr0
	subr	gr96,tav,0

FUNCTION(setjmp)
ALSO_NAMED(_setjmp)
	.irp	register, gr1, msp, lr0, lr1
	store	0,0,\register,lr2
	add	lr2,lr2,4
	.endr
	jmpi	lr0
	const	gr96,0

FUNCTION(longjmp)
ALSO_NAMED(_longjmp)
	cpeq	gr96,lr3,0
	srl	gr96,gr96,31
	or	gr96,gr96,lr3
	.irp	register, gr97, msp, gr98, gr99
	load	0,0,\register,lr2
	add	lr2,lr2,4
	.endr
	/* If the whole frame is in memory, nothing in the chip is wanted any more. */
	cpleu	tav,gr97,rfb
	jmpt	tav,1f
	const	tav,512
	add	rfb,gr97,0
	sub	rab,rfb,tav
1:	add	gr1,gr97,0
	nop
	add	lr1,gr99,0
	jmpi	gr98
	asleu	FILL,lr1,rfb

/* GCC's main calls this to run constructors, which have run already. */
FUNCTION(__main)
	jmpi	lr0
	nop

FUNCTION(__square_root)
	jmpi	lr0
	sqrt	gr96,lr2,2
