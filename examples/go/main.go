// Has Go write one pixel as a PNG, and libpng read it back.
package main

// #cgo pkg-config: libpng
// #include <png.h>
import "C"

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"log"
)

func main() {
	picture := image.NewRGBA(image.Rect(0, 0, 1, 1))
	picture.Set(0, 0, color.RGBA{255, 128, 0, 255})
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		log.Fatal(err)
	}

	in := C.png_image{version: C.PNG_IMAGE_VERSION}
	pixel := C.malloc(3)
	if C.png_image_begin_read_from_memory(&in, C.png_const_voidp(C.CBytes(file.Bytes())), C.size_t(file.Len())) == 0 ||
		C.png_image_finish_read(&in, nil, pixel, 0, nil) == 0 {
		log.Fatal(C.GoString(&in.message[0]))
	}
	fmt.Printf("#%x\n", C.GoBytes(pixel, 3))
}
