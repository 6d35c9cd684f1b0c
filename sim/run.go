package sim

import "context"

// Run measures a link at every point and returns a curve for each counter.
//
// It calls newLink once for each worker, one call at a time. If a link fails
// or panics, or ctx ends, the run stops after the batches under way, and Run
// returns the error together with what had been counted.
//
// A run that takes one [Share] of several returns estimates from a part of the
// trials. See [State] for how to get the whole.
func Run(ctx context.Context, cfg Config, newLink func() (Link, error)) ([]Curve, error) {
	cfg, err := cfg.resolve()
	switch {
	case err != nil:
		return nil, err
	case ctx == nil:
		return nil, arg.Errorf("ctx is nil, want a context")
	case newLink == nil:
		return nil, arg.Errorf("newLink is nil, want a function")
	case cfg.State.Dir != "":
		return resume(ctx, &cfg, newLink)
	}
	workers, err := hire(&cfg, newLink)
	if err != nil {
		return nil, err
	}
	var courses []*course
	for _, point := range cfg.distinctPoints() {
		courses = append(courses, cfg.plainCourse(point))
	}
	err = newSchedule(&cfg, courses).run(ctx, workers)
	return cfg.curves(courses), err
}

func hire(cfg *Config, newLink func() (Link, error)) (workers []*worker, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = arg.Errorf("newLink panicked: %v", p)
		}
	}()
	for range cfg.Workers {
		link, err := newLink()
		if err != nil {
			return nil, err
		}
		if link == nil {
			return nil, arg.Errorf("newLink returned nil, want a Link")
		}
		workers = append(workers, newWorker(cfg, link))
	}
	return workers, nil
}

func (c *Config) curves(courses []*course) []Curve {
	tallies := make(map[float64][]tally)
	for _, course := range courses {
		tallies[course.point] = course.tallies
	}
	curves := make([]Curve, len(c.Counters))
	for k, counter := range c.Counters {
		curves[k] = Curve{Name: counter.Name, Estimates: make([]Estimate, len(c.Points))}
		for i, point := range c.Points {
			curves[k].Estimates[i] = tallies[point][k].estimate(point, counter.PerTrial)
		}
	}
	return curves
}
