/* MIPS under Linux: the entry point, system calls and setjmp. */
#include "../function.h"

	.set	noreorder

FUNCTION(_start)
	lui	$gp,%hi(_gp)
	addiu	$gp,$gp,%lo(_gp)
	addiu	$a0,$sp,4
	li	$t0,-8
	and	$sp,$sp,$t0
	jal	__start_program
	addiu	$sp,$sp,-16

/* The kernel takes the number in $v0, and says in $a3 whether the result is an error. */
FUNCTION(__system_call)
	move	$v0,$a0
	move	$a0,$a1
	move	$a1,$a2
	move	$a2,$a3
	lw	$t0,20($sp)
	lw	$a3,16($sp)
	sw	$t0,16($sp)
	syscall
	beqz	$a3,1f
	nop
	negu	$v0,$v0
1:	jr	$ra
	nop

	.macro	each_saved_register integer, floating
	\integer $ra,0($a0)
	\integer $sp,4($a0)
	\integer $fp,8($a0)
	.irp	n, 16, 17, 18, 19, 20, 21, 22, 23
	\integer $\n,12+4*(\n-16)($a0)
	.endr
#ifndef __mips_soft_float
	.irp	n, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31
	\floating $f\n,48+4*(\n-20)($a0)
	.endr
#endif
	.endm

FUNCTION(setjmp)
ALSO_NAMED(_setjmp)
	each_saved_register sw, swc1
	jr	$ra
	li	$v0,0

FUNCTION(longjmp)
ALSO_NAMED(_longjmp)
	each_saved_register lw, lwc1
	sltiu	$v0,$a1,1
	jr	$ra
	addu	$v0,$v0,$a1
