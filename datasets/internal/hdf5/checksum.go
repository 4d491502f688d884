package hdf5

import (
	"encoding/binary"
	"math/bits"
)

const checksumSize = 4

// endsWithChecksum verifies a block of metadata.
func endsWithChecksum(block []byte) bool {
	end := len(block) - checksumSize
	return end >= 0 && lookup3(block[:end]) == binary.LittleEndian.Uint32(block[end:])
}

// lookup3 is Bob Jenkins's hash of that name, with an initial value of 0.
func lookup3(data []byte) uint32 {
	seed := 0xdeadbeef + uint32(len(data))
	state := [3]uint32{seed, seed, seed}
	if len(data) == 0 {
		return seed
	}
	for {
		var words [12]byte
		data = data[copy(words[:], data):]
		for i := range state {
			state[i] += binary.LittleEndian.Uint32(words[4*i:])
		}
		if len(data) == 0 {
			break
		}
		for step, rotation := range [...]int{4, 6, 8, 16, 19, 4} {
			x, y, z := &state[step%3], &state[(step+1)%3], &state[(step+2)%3]
			*x = (*x - *z) ^ bits.RotateLeft32(*z, rotation)
			*z += *y
		}
	}
	for step, rotation := range [...]int{14, 11, 25, 16, 4, 14, 24} {
		x, y := &state[(step+2)%3], state[(step+1)%3]
		*x = (*x ^ y) - bits.RotateLeft32(y, rotation)
	}
	return state[2]
}

// fletcher32 is Fletcher's checksum over big-endian words, with each sum in 1 to 65535 unless all words are zero.
func fletcher32(data []byte) uint32 {
	const bytesPerReduction = 1 << 20 // Few enough that the sums cannot overflow.
	reduce := func(sum uint64) uint64 {
		if sum == 0 {
			return 0
		}
		return (sum-1)%0xffff + 1
	}
	var low, high uint64
	for len(data) > 0 {
		part := data[:min(len(data), bytesPerReduction)]
		for i := 0; i < len(part); i += 2 {
			low += uint64(part[i]) << 8
			if i+1 < len(part) {
				low += uint64(part[i+1])
			}
			high += low
		}
		low, high, data = reduce(low), reduce(high), data[len(part):]
	}
	return uint32(high<<16 | low)
}
