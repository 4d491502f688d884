package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"text/template"

	"github.com/nmfkit/nmfkit/internal/atomicfile"
)

// starterSource is the notebook that goes from any file to its report. A line such as
// "--- code" begins each cell.
//
//go:embed starter.tmpl
var starterSource string

// A starter holds what differs between copies of that notebook.
type starter struct {
	// Checkout is nmfkit's folder, File the data, and Folder the place for the results.
	Checkout, File, Folder string
	// Read is the reader's options, Prepare the steps on x, and Fit the settings on b, all as Go.
	Read, Prepare, Fit string
}

// newStarter describes a notebook on the example table of the checkout that the runner was started in.
func newStarter(ctx context.Context) (starter, error) {
	listing, err := command(ctx, "", "go", "list", "-m", "-f", "{{.Dir}}", "github.com/nmfkit/nmfkit").Output()
	if err != nil {
		return starter{}, fmt.Errorf("cannot find the nmfkit checkout (%w): run make in it", err)
	}
	checkout := strings.TrimSuffix(string(listing), "\n")
	if strings.Contains(checkout, "\n") {
		return starter{}, fmt.Errorf("a notebook cannot name the folder %q: move the checkout to a path without a line break", checkout)
	}
	return starter{Checkout: checkout, File: filepath.Join(checkout, "notebooks", "data", "rivers.csv"), Folder: "."}, nil
}

// notebook fills in each cell by itself, so that no file name can be taken for the start of another.
func (s starter) notebook() (*notebook, error) {
	const kernel = `{"kernelspec": {"display_name": "Go (gonb)", "language": "go", "name": "gonb"}}`
	functions := template.FuncMap{
		"quote": strconv.Quote,
		"shell": func(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" },
	}
	nb := &notebook{Metadata: []byte(kernel), Major: 4, Minor: 5}
	for i, part := range strings.Split("\n"+strings.ReplaceAll(starterSource, "\r", ""), "\n--- ")[1:] {
		cellType, source, _ := strings.Cut(part, "\n")
		var filled strings.Builder
		if err := template.Must(template.New(cellType).Funcs(functions).Parse(source)).Execute(&filled, s); err != nil {
			return nil, err
		}
		nb.Cells = append(nb.Cells, &cell{Type: cellType, ID: fmt.Sprint("cell-", i), Metadata: []byte("{}"), Source: text(strings.TrimSpace(filled.String()))})
	}
	nb.clearOutputs()
	return nb, nil
}

func (s starter) save(path string) error {
	nb, err := s.notebook()
	if err != nil {
		return err
	}
	return atomicfile.Write(path, nb.encode)
}

const (
	// labDir names the user's folder, in the environment, where no name needs quoting.
	labDir = "NMFKIT_LAB_DIR"
	// starterName is the file that `make lab` opens there.
	starterName = "nmfkit-start.ipynb"
)

// prepareFolder puts the starter notebook in a folder, unless it is there, and returns the folder's absolute path.
func prepareFolder(ctx context.Context, dir string) (string, error) {
	dir, err := absolute(dir)
	if err != nil {
		return "", err
	}
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return "", fmt.Errorf("%s is not a folder: give DIR as an absolute path, or relative to the checkout", dir)
	}
	path := filepath.Join(dir, starterName)
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		return dir, err // The user may have edited it.
	}
	s, err := newStarter(ctx)
	if err != nil {
		return "", err
	}
	return dir, s.save(path)
}
