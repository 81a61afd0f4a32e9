/* The length of a parameter's dimension. It is known only at run time, except
   under a compiler such as tcc, which does not take such parameters. */

#ifdef FIXED_LENGTHS
#define LENGTH(variable, fixed) (fixed)
#else
#define LENGTH(variable, fixed) (variable)
#endif
