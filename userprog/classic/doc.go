// Package classic solves the classic problems with the kernel's semaphores, one solution to a
// file. The programs prodcons and rw run these files, and turnstile check explores them.
package classic

// ReadWriteLock lets in any number of readers at once, or one writer alone.
// Init must be called before any thread uses it.
type ReadWriteLock interface {
	Init()
	StartRead()
	EndRead()
	StartWrite()
	EndWrite()
}
