package pictures

import (
	"bytes"
	"encoding/binary"
)

var exifPrefix = []byte("Exif\x00\x00")

// metadata returns an image's EXIF data, if it has any, and whether it has further frames. Go's decoders give neither.
func metadata(kind string, content []byte) (exif []byte, animated bool) {
	switch kind {
	case "jpeg":
		return jpegExif(content), false
	case "png":
		return pngChunk(content, "eXIf"), pngChunk(content, "acTL") != nil
	case "webp":
		return bytes.TrimPrefix(webPChunk(content, "EXIF"), exifPrefix), false
	case "gif":
		return nil, countGIFFrames(content) > 1
	}
	return nil, false
}

// after returns what follows the first n bytes, if anything does.
func after(content []byte, n int) []byte { return content[min(n, len(content)):] }

func jpegExif(content []byte) []byte {
	const marker, app1, startOfScan = 0xff, 0xe1, 0xda
	for rest := after(content, 2); len(rest) >= 4 && rest[0] == marker && rest[1] != startOfScan; {
		if rest[1] == marker { // Padding.
			rest = rest[1:]
			continue
		}
		if exif, found := bytes.CutPrefix(rest[4:], exifPrefix); found && rest[1] == app1 {
			return exif
		}
		rest = after(rest, 2+int(binary.BigEndian.Uint16(rest[2:])))
	}
	return nil
}

// pngChunk returns the file from the start of a chunk's data on, or nil if there is no such chunk.
func pngChunk(content []byte, name string) []byte {
	for rest := after(content, 8); len(rest) >= 8; rest = after(rest, 12+int(binary.BigEndian.Uint32(rest))) {
		if string(rest[4:8]) == name {
			return rest[8:]
		}
	}
	return nil
}

// webPChunk is pngChunk for a RIFF file, whose chunks are padded to an even size.
func webPChunk(content []byte, name string) []byte {
	for rest := after(content, 12); len(rest) >= 8; rest = after(rest, 8+(int(binary.LittleEndian.Uint32(rest[4:]))+1)&^1) {
		if string(rest[:4]) == name {
			return rest[8:]
		}
	}
	return nil
}

func countGIFFrames(content []byte) (frames int) {
	const extension, frame, headerSize, frameHeaderSize = 0x21, 0x2c, 13, 10
	paletteSize := func(flags byte) int { return int(flags>>7) * 3 << (flags&7 + 1) }
	if len(content) < headerSize {
		return 0
	}
	for rest := after(content, headerSize+paletteSize(content[10])); len(rest) >= frameHeaderSize; rest = after(rest, 1) {
		switch rest[0] {
		case extension:
			rest = rest[2:]
		case frame:
			frames++
			rest = after(rest, frameHeaderSize+paletteSize(rest[9])+1)
		default:
			return frames
		}
		for len(rest) > 0 && rest[0] != 0 { // Blocks of data follow, each after its size, until one is empty.
			rest = after(rest, 1+int(rest[0]))
		}
	}
	return frames
}
