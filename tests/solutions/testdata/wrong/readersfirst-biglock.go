// One big lock.
//
// Replaces: userprog/classic/readersfirst.go
// Verdict: readers do not overlap

package classic

import "turnstile/userprog/sys"

type ReadersFirst struct{ lock *sys.Semaphore }

func (l *ReadersFirst) Init()       { l.lock = sys.NewSemaphore("lock", 1) }
func (l *ReadersFirst) StartRead()  { l.lock.Wait() }
func (l *ReadersFirst) EndRead()    { l.lock.Signal() }
func (l *ReadersFirst) StartWrite() { l.lock.Wait() }
func (l *ReadersFirst) EndWrite()   { l.lock.Signal() }
