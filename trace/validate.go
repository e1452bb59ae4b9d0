package trace

import (
	"errors"
	"fmt"

	"turnstile/abi"
)

// validate finds the mistakes that a Trace built by hand can have.
func (t *Trace) validate() error {
	if t.CPUs < 0 || t.CPUs > abi.MaxCPUs {
		return fmt.Errorf("the trace has %d CPUs, but the most is %d", t.CPUs, abi.MaxCPUs)
	}
	for _, object := range t.Objects {
		if object.Kind == abi.NoObject || object.Kind > abi.RaceLock {
			return fmt.Errorf("object %q has the unknown kind %d", object.Name, object.Kind)
		}
	}
	for i, e := range t.Events {
		if err := t.validateEvent(e); err != nil {
			return fmt.Errorf("event %d of the trace: %w", i, err)
		}
	}
	return nil
}

func (t *Trace) validateEvent(e Event) error {
	if err := inRange("thread", int(e.Thread), len(t.Threads)); err != nil {
		return err
	}
	if t.CPUs > 0 {
		if err := inRange("CPU", e.CPU, t.CPUs); err != nil {
			return err
		}
	}
	switch e.Kind {
	case Began, Ended, Ran, Spun:
	case Step:
		if e.Text == "" {
			return errors.New("a Step needs a Text")
		}
	case Stopped:
		if e.State != abi.Ready && e.State != abi.Blocked && e.State != abi.Parked {
			return errors.New("a thread that Stopped must be Ready, Blocked or Parked")
		}
	case Woke, PriorityChanged:
		return inRange("thread", int(e.Target), len(t.Threads))
	case Requested, Acquired, Released:
		return inRange("object", int(e.Object), len(t.Objects))
	default:
		return fmt.Errorf("unknown kind %d", e.Kind)
	}
	return nil
}

func inRange(what string, index, count int) error {
	if index < 0 || index >= count {
		return fmt.Errorf("there is no %s %d among %d", what, index, count)
	}
	return nil
}
