/* Runs bare-metal code as a Linux process, for qemu-arm. */
unsigned power(void);
void _start(void) {
    int wrong = power() != 531441;
    register int status __asm__("r0") = wrong;
    register int exit_call __asm__("r7") = 1;
    __asm__ volatile("svc 0" : : "r"(status), "r"(exit_call));
}
