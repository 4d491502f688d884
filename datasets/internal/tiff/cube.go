package tiff

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/packed"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Format is a TIFF file of several pages or bands, read as a cube.
var Format = format.Format{
	Name:  "a TIFF file",
	Takes: []string{"Variable"},
	Match: func(f *format.File) bool { return Is(f.Head) },
	Read:  read,
}

// read offers a cube for each size of page.
func read(f *format.File, o format.Options) (*nmfkit.Data, error) {
	pages, skipped, err := Pages(f.Reader())
	if err != nil {
		return nil, err
	}
	if len(pages) == 1 && pages[0].Bands == 1 {
		return nil, errors.New("it is a single image of one band: pass the folder that holds the images")
	}
	var cubes []format.Candidate
	stacks := map[string][]Page{}
	for _, p := range pages {
		name := fmt.Sprintf("%dx%d", p.Height, p.Width)
		if stacks[name] == nil {
			cubes = append(cubes, format.Candidate{Name: name, Load: func() (*nmfkit.Data, error) { return readCube(stacks[name]) }})
		}
		stacks[name] = append(stacks[name], p)
	}
	for i, c := range cubes {
		first := stacks[c.Name][0]
		cubes[i].Shape = []int{first.Height, first.Width, countBands(stacks[c.Name])}
	}
	var d *nmfkit.Data
	if len(cubes) == 1 && o.Variable == "" {
		d, err = cubes[0].Load()
	} else {
		d, err = format.Choose(cubes, o.Variable)
	}
	if err != nil || skipped == 0 {
		return d, err
	}
	return format.Note(d, "skipped, as thumbnails, overviews or masks: "+format.Count(skipped, "page", "pages")), nil
}

func countBands(pages []Page) (bands int) {
	for _, p := range pages {
		bands += p.Bands
	}
	return bands
}

// readCube makes a column of each band of each page.
func readCube(pages []Page) (*nmfkit.Data, error) {
	for _, p := range pages {
		if err := p.Check(); err != nil {
			return nil, err
		}
	}
	shape := []int{pages[0].Height, pages[0].Width, countBands(pages)}
	cells, err := packed.Allocate(shape...)
	if err != nil {
		return nil, err
	}
	column := 0
	for _, p := range pages {
		if err := p.Read(cells[column:], shape[2]); err != nil {
			return nil, err
		}
		column += p.Bands
	}
	d, err := format.Dense(shape, cells)
	if err != nil {
		return nil, err
	}
	return format.Note(d, describe(pages)...), nil
}

// stackSizes matches the sizes of a stack's axes, as ImageJ and OME write them.
var stackSizes = regexp.MustCompile(`\b(?:channels|slices|frames)=\d+|\bSize[CZT]="\d+"`)

func describe(pages []Page) (notes []string) {
	first := pages[0]
	if len(pages) > 1 {
		notes = append(notes, fmt.Sprintf("the bands are those of its %d pages, in order, with the values as stored", len(pages)))
	}
	sizes := slices.DeleteFunc(stackSizes.FindAllString(first.text(tagDescription), 3), func(size string) bool {
		return strings.HasSuffix(size, "=1") || strings.HasSuffix(size, `="1"`)
	})
	if len(sizes) > 1 {
		notes = append(notes, fmt.Sprintf("the pages run along several axes (%s), which are all read as bands", strings.Join(sizes, ", ")))
	}
	if present, _ := first.Alpha(); present {
		notes = append(notes, fmt.Sprintf("band %d of a page is marked as opacity, and is kept", first.Bands))
	}
	if first.Photometric == Palette {
		notes = append(notes, "the values are indices into a colour map, which is not applied")
	}
	if value, present := first.noData(); present {
		notes = append(notes, fmt.Sprintf("cells of %v are missing, as the file says", value))
	}
	if !first.Orientation.IsUpright() {
		notes = append(notes, "the image is turned upright, as its orientation says")
	}
	return notes
}
