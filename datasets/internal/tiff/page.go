package tiff

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nmfkit/nmfkit/internal/packed"
)

// Photometric says what the samples of a page stand for.
type Photometric int

// The photometric interpretations that have a meaning as brightness.
const (
	WhiteIsZero Photometric = iota
	BlackIsZero
	RGB
	Palette
	yCbCr Photometric = 6
)

// maxPages bounds the pages of a file, each of which takes memory to list.
const maxPages = 1 << 20

// Page is one image of a file.
type Page struct {
	// Width and Height are those of the page as it is shown.
	Width, Height int
	// Bands counts the samples of a pixel, each of Bits bits.
	Bands, Bits int
	Kind        packed.Kind
	Photometric Photometric
	Orientation Orientation

	directory
	// shift is added to the offsets of the samples, for a page that shares the directory of another.
	shift int
}

// Pages lists the pages of a file, and counts the thumbnails, overviews and masks that it leaves out.
func Pages(content *io.SectionReader) (pages []Page, skipped int, err error) {
	const reducedResolution, mask = 1, 4
	f, offset, err := open(content)
	if err != nil {
		return nil, 0, err
	}
	seen, bytesLeft := map[int]bool{}, f.size()
	for offset != 0 {
		d, size, next, err := f.readDirectory(offset)
		bytesLeft -= size
		if err != nil || seen[offset] || bytesLeft < 0 || len(seen) > maxPages {
			return nil, 0, errDamaged
		}
		seen[offset], offset = true, next
		if d.first(tagSubfileType, 0)&(reducedResolution|mask) != 0 && (len(pages) > 0 || next != 0) {
			skipped++
			continue
		}
		page, err := newPage(d)
		if err != nil {
			return nil, 0, err
		}
		pages = append(pages, page)
	}
	if len(pages) == 0 {
		return nil, 0, errDamaged
	}
	pages, err = withImpliedPages(pages)
	return pages, skipped, err
}

func newPage(d directory) (Page, error) {
	p := Page{
		directory: d, Bands: d.first(tagSamplesPerPixel, 1), Bits: d.first(tagBitsPerSample, 1),
		Photometric: Photometric(d.first(tagPhotometric, int(BlackIsZero))), Orientation: Orientation(d.first(tagOrientation, 1)),
	}
	p.Width, p.Height = p.Orientation.Size(d.first(tagWidth, 0), d.first(tagHeight, 0))
	p.Kind = map[int]packed.Kind{1: packed.Uint, 2: packed.Int, 3: packed.Float, 4: packed.Uint}[d.first(tagSampleFormat, 1)]
	if min(p.Width, p.Height, p.Bands, p.Bits) < 1 || max(p.Width, p.Height) > math.MaxInt32 || max(p.Bands, p.Bits) > math.MaxUint16 {
		return p, errDamaged
	}
	if d.first(tagDepth, 1) > 1 {
		return p, unsupported("pages that are volumes (the tag ImageDepth)")
	}
	return p, nil
}

var (
	imageJCount = regexp.MustCompile(`(?s)^ImageJ=.*\nimages=(\d+)\n`)
	// truncatedShape matches the description of a stack for which tifffile wrote only the first directory.
	truncatedShape = regexp.MustCompile(`^\{"shape": \[([\d, ]+)\].*"truncated": true`)
)

// statedPages returns the number of pages that the first directory says there are.
func (p Page) statedPages() float64 {
	description := p.text(tagDescription)
	if match := imageJCount.FindStringSubmatch(description); match != nil && match[1] != strconv.Itoa(p.Bands) {
		count, _ := strconv.ParseFloat(match[1], 64) // Too many digits give infinity.
		return count
	}
	if match := truncatedShape.FindStringSubmatch(description); match != nil {
		samples := 1.0
		for side := range strings.SplitSeq(match[1], ", ") {
			length, _ := strconv.ParseFloat(side, 64)
			samples *= length
		}
		return samples / float64(p.Width) / float64(p.Height) / float64(p.Bands)
	}
	return float64(p.count(tagStackPlanes))
}

// withImpliedPages completes a stack that has only its first directory, as MetaMorph's do, and
// ImageJ's over 4 GB. The samples of the other pages follow those of the first.
func withImpliedPages(pages []Page) ([]Page, error) {
	first := pages[0]
	stated := first.statedPages()
	if len(pages) > 1 || !(stated > 1) {
		return pages, nil
	}
	if first.first(tagCompression, uncompressed) != uncompressed {
		return nil, unsupported("a compressed stack with one directory")
	}
	pageSize := float64(first.Width) * float64(first.Height) * float64(first.Bands*first.Bits/8)
	if stated > maxPages || stated*pageSize > float64(first.size()) {
		return nil, errDamaged
	}
	count := int(stated)
	for i := 1; i < count; i++ {
		page := first
		page.shift = i * int(pageSize)
		pages = append(pages, page)
	}
	return pages, nil
}

// Alpha reports whether the last band is marked as opacity, and whether the others are already multiplied by it.
func (p Page) Alpha() (present, premultiplied bool) {
	const associated, unassociated = 1, 2
	kinds := p.ints(tagExtraSamples, p.Bands)
	if len(kinds) == 0 || p.Bands < 2 {
		return false, false
	}
	last := kinds[len(kinds)-1]
	return last == associated || last == unassociated, last == associated
}

// ColorMap returns the 16-bit reds of a palette, then its greens, then its blues.
func (p Page) ColorMap() []int { return p.ints(tagColorMap, 3<<min(p.Bits, 16)) }

// noData returns the value that marks a missing sample, as GDAL records it.
func (p Page) noData() (value float64, present bool) {
	value, err := strconv.ParseFloat(strings.TrimSpace(p.text(tagNoData)), 64)
	if p.Kind == packed.Float && p.Bits == 32 {
		value = float64(float32(value))
	}
	return value, err == nil
}

// Check says why the samples cannot be read, or returns nil. It takes no memory for them.
func (p Page) Check() error {
	_, err := p.blocks()
	return err
}

func (p Page) checkSamples() error {
	differs := func(tag int) bool { return len(slices.Compact(p.ints(tag, p.Bands))) > 1 }
	wholeBytes := p.Bits%8 == 0 && packed.Type{Kind: p.Kind, Size: p.Bits / 8}.Valid()
	switch {
	case p.Kind == 0:
		return unsupported("complex samples")
	case differs(tagBitsPerSample) || differs(tagSampleFormat):
		return unsupported("bands of different types")
	case !wholeBytes && (p.Kind != packed.Uint || p.Bits > 32):
		return unsupported(fmt.Sprintf("samples of this type, of %d bits", p.Bits))
	}
	return nil
}

func unsupported(feature string) error {
	return fmt.Errorf("the TIFF file has %s, which cannot be read: "+
		"save it as plain pages of integer or float samples, uncompressed or with LZW or deflate", feature)
}
