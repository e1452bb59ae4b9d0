// One big lock.
//
// Replaces: userprog/classic/fair.go
// Verdict: readers do not overlap

package classic

import "turnstile/userprog/sys"

type Fair struct{ lock *sys.Semaphore }

func (l *Fair) Init()       { l.lock = sys.NewSemaphore("lock", 1) }
func (l *Fair) StartRead()  { l.lock.Wait() }
func (l *Fair) EndRead()    { l.lock.Signal() }
func (l *Fair) StartWrite() { l.lock.Wait() }
func (l *Fair) EndWrite()   { l.lock.Signal() }
