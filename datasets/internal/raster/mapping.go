package raster

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/edsrzf/mmap-go"
)

// A mapping is a file in memory that may be closed, or shrink, while it is read. It is safe for concurrent use.
type mapping struct {
	file    *os.File
	faulted atomic.Bool

	// mu keeps Close from unmapping what is being read.
	mu      sync.RWMutex
	content mmap.MMap
}

// open maps a file, for reading only, as far as needed says for a file of its size.
func (m *mapping) open(path string, needed func(size int64) (int, error)) (err error) {
	m.file, err = os.Open(path)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = m.file.Close() // Nothing was written.
		}
	}()
	stat, err := m.file.Stat()
	if err != nil {
		return err
	}
	end, err := needed(stat.Size())
	if err != nil {
		return err
	}
	m.content, err = mmap.MapRegion(m.file, end, mmap.RDONLY, 0, 0)
	if err != nil {
		return fmt.Errorf("cannot map it (%w): copy it to a local disk, or use datasets.Open", err)
	}
	return nil
}

// tryRead reports whether read ran to its end. It survives a file that has shrunk, whose lost pages fault.
func (m *mapping) tryRead(read func(content []byte)) (ok bool) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	if m.content == nil {
		return false
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case interface{ Addr() uintptr }:
			m.faulted.Store(true)
		default:
			panic(cause)
		}
	}()
	read(m.content)
	return true
}

// Err says why the cells can no longer be read, if that is so.
func (m *mapping) Err() error {
	m.mu.RLock()
	defer m.mu.RUnlock()
	if m.content == nil {
		return fmt.Errorf("datasets: the mapping of %s is closed: call Close only after the last use of the data", m.file.Name())
	}
	if stat, err := m.file.Stat(); err != nil || stat.Size() < int64(len(m.content)) || m.faulted.Load() {
		return fmt.Errorf("datasets: %s has shrunk or become unreadable since it was mapped: leave it alone while it is in use, and map it again", m.file.Name())
	}
	return nil
}

// Close releases the file. Closing again does nothing.
func (m *mapping) Close() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.content == nil {
		return nil
	}
	err := errors.Join(m.content.Unmap(), m.file.Close())
	m.content = nil
	return err
}
