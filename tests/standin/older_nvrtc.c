/* Passes for NVRTC 12.MINOR. Its other functions are those of the library that it is linked to. */
int nvrtcVersion(int *major, int *minor);

int nvrtcVersion(int *major, int *minor) {
    *major = 12;
    *minor = MINOR;
    return 0;
}
