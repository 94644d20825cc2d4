/* Writing a profile from a program that never exits, or that has no files. Without --profile-gen these do nothing. */
#ifndef _ICC_PROFILE_H
#define _ICC_PROFILE_H

/* Adds the counts since the last write to the profile file. Returns 0, or -1 after saying why not. */
int __icc_profile_write(void);

/* Returns the size of a profile of the counts so far, and puts as much of it as fits in the buffer. */
__SIZE_TYPE__ __icc_profile_copy(void *buffer, __SIZE_TYPE__ size);

#endif
