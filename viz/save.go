package viz

import (
	"cmp"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/nmfkit/nmfkit/internal/atomicfile"
	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/internal/progress"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/layout"
	"github.com/nmfkit/nmfkit/viz/internal/page"
	"github.com/nmfkit/nmfkit/viz/internal/picture"
)

// pngScale is the number of dots to a pixel in a saved PNG: 326 to the inch across 7 inches.
const pngScale = 3

// Save writes the items, which are as for Show, one under another in a single
// file. The extension chooses the format: .png, .svg, .pdf or .html.
//
// An HTML page needs no other file and no network. If its first item is a
// Heading, that is its title. It is interactive if ECharts is at hand: named by
// NMFKIT_ECHARTS, in the cache, or downloaded now. If that fails, a line on the
// standard error says why.
//
// If an item cannot be drawn, no file is written. While large data is drawn, a line on the
// standard error says so every five seconds.
func Save(path string, items ...any) error {
	extension := filepath.Ext(path)
	write, ok := formats[strings.ToLower(extension)]
	if !ok {
		return errkind.Errorf(errkind.ErrSetting, "viz: cannot save %s: its name must end in .png, .svg, .pdf or .html", path)
	}
	reporter := progress.Start(os.Stderr, "drawing "+path, "charts")
	defer reporter.Stop()
	all, err := reportedSequence(reporter, items)
	if err != nil {
		return prefixed(err)
	}
	name := strings.TrimSuffix(filepath.Base(path), extension)
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, name, all.Children) })
}

// Write is [Save] to a writer. The format is "png", "svg", "pdf" or "html". If an item cannot be
// drawn, nothing is written.
func Write(w io.Writer, format string, items ...any) error {
	write, ok := formats["."+strings.TrimPrefix(strings.ToLower(format), ".")]
	if !ok {
		return errkind.Errorf(errkind.ErrSetting, "viz: unknown format %q: use png, svg, pdf or html", format)
	}
	if w == nil || isNilPointer(w) {
		return errkind.Errorf(errkind.ErrSetting, "viz: the writer is nil: pass a file or a buffer")
	}
	reporter := progress.Start(os.Stderr, "drawing", "charts")
	defer reporter.Stop()
	all, err := reportedSequence(reporter, items)
	if err != nil {
		return prefixed(err)
	}
	return write(w, "Charts", all.Children)
}

var formats = map[string]func(w io.Writer, name string, figures []*figure.Figure) error{
	".png": onSheet(func(w io.Writer, s *layout.Sheet) error { return png.Encode(w, picture.Image(s, pngScale)) }),
	".svg": onSheet(picture.WriteSVG),
	".pdf": onSheet(picture.WritePDF),
	".html": func(w io.Writer, name string, figures []*figure.Figure) error {
		echarts, err := page.ECharts(os.Stderr)
		if err != nil {
			return err
		}
		return page.WriteReport(w, name, figures, echarts)
	},
}

func onSheet(write func(io.Writer, *layout.Sheet) error) func(io.Writer, string, []*figure.Figure) error {
	return func(w io.Writer, _ string, figures []*figure.Figure) error {
		f := figures[0]
		if len(figures) > 1 {
			f = figure.Sequence(figures...)
			for _, child := range figures {
				f.Width = max(f.Width, cmp.Or(child.Width, layout.DefaultWidth))
			}
		}
		return write(w, layout.Arrange(f, fileDetail))
	}
}
