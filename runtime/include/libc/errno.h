/* Error numbers, as Linux has them. */
#ifndef _ERRNO_H
#define _ERRNO_H

extern int __errno;
#define errno __errno

#define EPERM 1
#define ENOENT 2
#define ESRCH 3
#define EINTR 4
#define EIO 5
#define ENXIO 6
#define E2BIG 7
#define ENOEXEC 8
#define EBADF 9
#define ECHILD 10
#define EAGAIN 11
#define EWOULDBLOCK EAGAIN
#define ENOMEM 12
#define EACCES 13
#define EFAULT 14
#define ENOTBLK 15
#define EBUSY 16
#define EEXIST 17
#define EXDEV 18
#define ENODEV 19
#define ENOTDIR 20
#define EISDIR 21
#define EINVAL 22
#define ENFILE 23
#define EMFILE 24
#define ENOTTY 25
#define ETXTBSY 26
#define EFBIG 27
#define ENOSPC 28
#define ESPIPE 29
#define EROFS 30
#define EMLINK 31
#define EPIPE 32
#define EDOM 33
#define ERANGE 34

/* The machines that Linux never ran on borrow SPARC's numbers. */
#ifdef __mips__
#define __ERROR(mips, sparc) mips
#else
#define __ERROR(mips, sparc) sparc
#endif

#define EADDRINUSE __ERROR(125, 48)
#define EADDRNOTAVAIL __ERROR(126, 49)
#define EAFNOSUPPORT __ERROR(124, 47)
#define EALREADY __ERROR(149, 37)
#define EBADMSG __ERROR(77, 76)
#define ECANCELED __ERROR(158, 127)
#define ECONNABORTED __ERROR(130, 53)
#define ECONNREFUSED __ERROR(146, 61)
#define ECONNRESET __ERROR(131, 54)
#define EDEADLK __ERROR(45, 78)
#define EDESTADDRREQ __ERROR(96, 39)
#define EDQUOT __ERROR(1133, 69)
#define EHOSTUNREACH __ERROR(148, 65)
#define EIDRM __ERROR(36, 77)
#define EILSEQ __ERROR(88, 122)
#define EINPROGRESS __ERROR(150, 36)
#define EISCONN __ERROR(133, 56)
#define ELOOP __ERROR(90, 62)
#define EMSGSIZE __ERROR(97, 40)
#define EMULTIHOP __ERROR(74, 87)
#define ENAMETOOLONG __ERROR(78, 63)
#define ENETDOWN __ERROR(127, 50)
#define ENETRESET __ERROR(129, 52)
#define ENETUNREACH __ERROR(128, 51)
#define ENOBUFS __ERROR(132, 55)
#define ENODATA __ERROR(61, 111)
#define ENOLCK __ERROR(46, 79)
#define ENOLINK __ERROR(67, 82)
#define ENOMSG __ERROR(35, 75)
#define ENOPROTOOPT __ERROR(99, 42)
#define ENOSR __ERROR(63, 74)
#define ENOSTR __ERROR(60, 72)
#define ENOSYS __ERROR(89, 90)
#define ENOTCONN __ERROR(134, 57)
#define ENOTEMPTY __ERROR(93, 66)
#define ENOTRECOVERABLE __ERROR(166, 133)
#define ENOTSOCK __ERROR(95, 38)
#define EOPNOTSUPP __ERROR(122, 45)
#define EOVERFLOW __ERROR(79, 92)
#define EOWNERDEAD __ERROR(165, 132)
#define EPROTO __ERROR(71, 86)
#define EPROTONOSUPPORT __ERROR(120, 43)
#define EPROTOTYPE __ERROR(98, 41)
#define ESTALE __ERROR(151, 70)
#define ETIME __ERROR(62, 73)
#define ETIMEDOUT __ERROR(145, 60)
#define ENOTSUP EOPNOTSUPP

#endif
