#ifdef QZ_TUNE
extern float qz_tune[];
#define T(i, v) (qz_tune[i] == qz_tune[i] ? qz_tune[i] : (v))
#else
#define T(i, v) (v)
#endif
