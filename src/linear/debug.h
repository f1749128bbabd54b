#ifdef QZ_TUNE
void dbg_fit(const char *, const void *, const void *, float, int);
void dbg_starts(const void *, const void *);
void dbg_ribbon(const void *, const void *);
void dbg_edge(const void *, const void *, int);
#define DBG_FIT dbg_fit
#define DBG_STARTS dbg_starts
#define DBG_RIBBON dbg_ribbon
#define DBG_EDGE dbg_edge
#else
#define DBG_FIT(...)
#define DBG_STARTS(...)
#define DBG_RIBBON(...)
#define DBG_EDGE(...)
#endif
#ifndef T
#ifdef QZ_TUNE
extern float qz_tune[64];
#define T(i, v) (qz_tune[i] == qz_tune[i] ? qz_tune[i] : (v))
#else
#define T(i, v) (v)
#endif
#endif
