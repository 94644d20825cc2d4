/* Functions that do not return. */
#ifndef _ICC_STDNORETURN_H
#define _ICC_STDNORETURN_H

#define noreturn _Noreturn

#endif
