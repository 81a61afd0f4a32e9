/* Only another build of hidden_names.c reads this. */
#undef LANES
#define LANES 5
#define offset next()
