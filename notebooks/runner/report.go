package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// The report learns its input and its folder from the environment, where nothing needs quoting.
const (
	reportData    = "NMFKIT_REPORT_DATA"
	reportDir     = "NMFKIT_REPORT_DIR"
	reportRead    = "NMFKIT_REPORT_READ"
	reportPrepare = "NMFKIT_REPORT_PREPARE"
	reportFit     = "NMFKIT_REPORT_FIT"
)

const reportHint = `
Reader options go in READ, steps on the data in PREPARE, and settings of the fit in FIT. For example:
    make report DATA=file READ='Transpose(), Missing("-999")' PREPARE='ScaleRows(1)' FIT='Loss(KL).ClipNegatives()'`

// report runs the starter notebook on the user's file, and lists what it wrote.
func (j job) report(ctx context.Context) error {
	data, dir, err := reportPaths(os.Getenv(reportData), os.Getenv(reportDir), j.out)
	if err != nil {
		return err
	}
	s, err := newStarter(ctx)
	if err != nil {
		return err
	}
	s, err = s.withSettings(os.Getenv(reportRead), os.Getenv(reportPrepare), os.Getenv(reportFit))
	if err != nil {
		return err
	}
	s.File, s.Folder, j.out = cmp.Or(data, s.File), dir, filepath.Join(dir, "notebook")
	if err := os.MkdirAll(j.out, 0o777); err != nil {
		return err
	}
	path := filepath.Join(j.out, "analysis.ipynb")
	if err := s.save(path); err != nil {
		return err
	}
	if err := j.runOne(ctx, path); err != nil {
		// Must reports an ordinary error as a panic.
		return fmt.Errorf("%s\n%s", strings.Replace(err.Error(), "\npanic: ", "\n", 1), reportHint)
	}
	files, err := os.ReadDir(dir)
	fmt.Println("The report's folder holds:")
	for _, f := range files {
		if !f.IsDir() {
			fmt.Println("    ", filepath.Join(dir, f.Name()))
		}
	}
	return err
}

// reportPaths makes both paths absolute, since cells run in the notebook's
// folder. Without dir, each file gets a folder of its own name under root.
func reportPaths(data, dir, root string) (absData, absDir string, err error) {
	name := "example"
	if data != "" {
		absData, err = absolute(data)
		if err != nil {
			return "", "", err
		}
		if _, err := os.Stat(absData); err != nil {
			return "", "", fmt.Errorf("cannot read %s: %w: give DATA as an absolute path, or relative to the checkout", absData, errors.Unwrap(err))
		}
		name = filepath.Base(absData)
		if stem := strings.TrimSuffix(name, filepath.Ext(name)); strings.Trim(stem, ".") != "" {
			name = stem
		}
	}
	if dir == "" {
		dir = filepath.Join(root, name)
	}
	absDir, err = absolute(dir)
	return absData, absDir, err
}

// absolute also expands "~/", which most shells leave alone in DATA=~/file.
func absolute(path string) (string, error) {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		home, err := os.UserHomeDir()
		return filepath.Join(home, rest), err
	}
	return filepath.Abs(path)
}
