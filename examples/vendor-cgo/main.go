package main

// #cgo pkg-config: acme-meter
// #include <stdlib.h>
// char *describe_mean(const double *values, int count);
import "C"

import (
	"fmt"
	"unsafe"
)

func describeMean(values []C.double) string {
	var first *C.double
	if len(values) > 0 {
		first = &values[0]
	}
	text := C.describe_mean(first, C.int(len(values)))
	defer C.free(unsafe.Pointer(text))
	return C.GoString(text)
}

func main() {
	fmt.Println(describeMean([]C.double{3.0, 3.5, 3.25}))
	fmt.Println(describeMean(nil))
}
