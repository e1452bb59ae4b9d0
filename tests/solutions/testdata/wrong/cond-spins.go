// Wait spins on a generation number.
//
// Replaces: sync/cond.go
// Verdict: busy waiting

package sync

import "turnstile/arch/amd64"

type Cond struct{ generation amd64.Word }

func (c *Cond) Wait(m *Mutex) {
	seen := c.generation.Load()
	m.Unlock()
	for c.generation.Load() == seen {
		amd64.Pause()
	}
	m.Lock()
}

func (c *Cond) Signal()    { c.generation.FetchAndAdd(1) }
func (c *Cond) Broadcast() { c.generation.FetchAndAdd(1) }
