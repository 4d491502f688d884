// Package audio reads and writes WAV files, and takes sound to and from its spectrogram.
package audio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/nmfkit/nmfkit/internal/packed"
)

// The encodings of a WAV file that are read.
const (
	encodingPCM        = 1
	encodingFloat      = 3
	encodingExtensible = 0xfffe
)

var errDamaged = errors.New("the WAV header is damaged: export the sound again")

// Clip is a recording.
type Clip struct {
	// Samples interleaves the channels. Full scale is [-1, 1).
	Samples []float64
	// Rate is in samples per second, for each channel.
	Rate, Channels int
}

// Mono returns the mean of the channels.
func (c Clip) Mono() []float64 {
	mono := make([]float64, len(c.Samples)/c.Channels)
	for i, v := range c.Samples {
		mono[i/c.Channels] += v / float64(c.Channels)
	}
	return mono
}

// IsWAV reports whether content starts as a WAV file does.
func IsWAV(content []byte) bool {
	return len(content) >= 12 && string(content[8:12]) == "WAVE" && (string(content[:4]) == "RIFF" || string(content[:4]) == "RIFX")
}

// ReadWAV decodes integer or floating-point samples, in either byte order.
func ReadWAV(content []byte) (Clip, error) {
	if !IsWAV(content) {
		return Clip{}, errors.New("not a WAV file: export the sound as PCM WAV")
	}
	var order binary.ByteOrder = binary.LittleEndian
	if content[3] == 'X' {
		order = binary.BigEndian
	}
	var description []byte
	for rest := content[12:]; len(rest) >= 8; {
		id, size := string(rest[:4]), int(order.Uint32(rest[4:]))
		rest = rest[8:]
		if id == "data" && isPlaceholder(size, int(order.Uint32(content[4:])), len(content)-len(rest), len(rest)) {
			size = len(rest)
		}
		if size > len(rest) {
			break
		}
		switch id {
		case "fmt ":
			description = rest[:size]
		case "data":
			return decodeSamples(description, rest[:size], order)
		}
		rest = rest[min(len(rest), size+size&1):]
	}
	return Clip{}, packed.ErrShort
}

// isPlaceholder reports whether the size of the data was written before its length was known, as to a pipe.
// Programs then write 0, or about the most that a signed or an unsigned field holds.
func isPlaceholder(size, riffSize, headerSize, present int) bool {
	const margin = 1 << 17 // They leave room for a header, and round down to whole frames.
	nearly := func(limit int) bool { return size <= limit && size >= limit-margin }
	return size > present && (nearly(1<<31) || nearly(1<<32)) || size == 0 && riffSize < headerSize
}

func decodeSamples(description, raw []byte, order binary.ByteOrder) (Clip, error) {
	if len(description) < 16 {
		return Clip{}, errDamaged
	}
	clip := Clip{Channels: int(order.Uint16(description[2:])), Rate: int(order.Uint32(description[4:]))}
	encoding, frameSize := int(order.Uint16(description)), int(order.Uint16(description[12:]))
	if encoding == encodingExtensible && len(description) >= 28 {
		encoding = int(order.Uint32(description[24:]))
	}
	if encoding != encodingPCM && encoding != encodingFloat {
		return Clip{}, fmt.Errorf("the WAV file is compressed (encoding %d): export the sound as PCM", encoding)
	}
	if clip.Channels == 0 || clip.Rate == 0 || frameSize%clip.Channels != 0 {
		return Clip{}, errDamaged
	}
	number := packed.Type{Kind: packed.Int, Size: frameSize / clip.Channels, BigEndian: order == binary.BigEndian}
	zero, fullScale := 0.0, math.Ldexp(1, 8*number.Size-1)
	switch {
	case encoding == encodingFloat:
		number.Kind, fullScale = packed.Float, 1
	case number.Size == 1:
		number.Kind, zero = packed.Uint, 128
	}
	if !number.Valid() {
		return Clip{}, errDamaged
	}
	if len(raw)%frameSize != 0 {
		return Clip{}, packed.ErrShort
	}
	if err := packed.CheckMemory(8 * float64(len(raw)/number.Size)); err != nil {
		return Clip{}, err
	}
	clip.Samples = number.DecodeAll(raw)
	for i, v := range clip.Samples {
		clip.Samples[i] = (v - zero) / fullScale
	}
	return clip, nil
}

// WriteWAV writes one channel of 16-bit samples. What exceeds full scale is
// clipped, and NaN is silence.
func WriteWAV(w io.Writer, samples []float64, rate int) error {
	const sampleSize, headerSize = 2, 44
	size := sampleSize * len(samples)
	if rate < 1 || rate > math.MaxInt32 || size > math.MaxInt32 {
		return fmt.Errorf("a WAV file cannot hold %d samples at %d Hz", len(samples), rate)
	}
	le := binary.LittleEndian
	out := append(make([]byte, 0, headerSize+size), "RIFF"...)
	out = append(le.AppendUint32(out, uint32(headerSize-8+size)), "WAVEfmt "...)
	out = le.AppendUint32(out, 16)
	out = le.AppendUint16(le.AppendUint16(out, encodingPCM), 1)
	out = le.AppendUint32(le.AppendUint32(out, uint32(rate)), uint32(rate*sampleSize))
	out = le.AppendUint16(le.AppendUint16(out, sampleSize), 8*sampleSize)
	out = le.AppendUint32(append(out, "data"...), uint32(size))
	for _, v := range samples {
		if math.IsNaN(v) {
			v = 0
		}
		out = le.AppendUint16(out, uint16(int16(max(math.MinInt16, min(math.MaxInt16, math.Round(v*(1<<15)))))))
	}
	_, err := w.Write(out)
	return err
}
