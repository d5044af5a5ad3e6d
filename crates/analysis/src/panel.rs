//! The grades that enter the analysis, with each listener's repeats averaged.

use study::Snapshot;

#[derive(Debug)]
pub struct Panel {
    listeners: usize,
    /// For each item, in the order of the listeners.
    by_item: Vec<Vec<Judgement>>,
}

/// All that one listener said of one item.
#[derive(Debug, Clone, Copy)]
pub struct Judgement {
    pub listener: usize,
    pub sum: f64,
    pub repeats: usize,
}

impl Judgement {
    pub fn grade(&self) -> f64 {
        self.sum / self.repeats as f64
    }
}

impl Panel {
    /// `kept` is asked about indices into the snapshot's listeners.
    pub fn new(snapshot: &Snapshot, kept: impl Fn(usize) -> bool) -> Self {
        let kept: Vec<bool> = (0..snapshot.listeners.len()).map(kept).collect();
        let mut by_item = vec![Vec::new(); snapshot.grid.items.len()];
        for grade in snapshot.grades.iter().filter(|grade| kept[grade.listener]) {
            let judgement = Judgement { listener: grade.listener, sum: grade.value, repeats: 1 };
            by_item[grade.item].push(judgement);
        }
        for judgements in &mut by_item {
            judgements.sort_by_key(|judgement| judgement.listener);
            judgements.dedup_by(|repeat, first| {
                let same = repeat.listener == first.listener;
                if same {
                    first.sum += repeat.sum;
                    first.repeats += 1;
                }
                same
            });
        }
        Self { listeners: kept.len(), by_item }
    }

    /// How many the snapshot has, kept or not.
    pub fn listener_count(&self) -> usize {
        self.listeners
    }

    pub fn of_item(&self, item: usize) -> &[Judgement] {
        &self.by_item[item]
    }

    pub fn of_items(&self, items: &[usize]) -> impl Iterator<Item = &Judgement> {
        items.iter().flat_map(|&item| &self.by_item[item])
    }

    /// Every listener's grade of every one of `items`.
    pub fn grades(&self, items: &[usize]) -> Vec<f64> {
        self.of_items(items).map(Judgement::grade).collect()
    }

    /// Each listener who graded any of `items`, in order, with their mean over those.
    pub fn listener_means(&self, items: &[usize]) -> Vec<(usize, f64)> {
        let mut judgements: Vec<_> = self.of_items(items).collect();
        judgements.sort_by_key(|one| one.listener);
        let mean = |own: &[&Judgement]| {
            (own[0].listener, own.iter().map(|one| one.grade()).sum::<f64>() / own.len() as f64)
        };
        judgements.chunk_by(|a, b| a.listener == b.listener).map(mean).collect()
    }

    /// The same without saying whose each is.
    pub fn means(&self, items: &[usize]) -> Vec<f64> {
        self.listener_means(items).into_iter().map(|(_, mean)| mean).collect()
    }

    /// Each listener's mean of first − second, over the pairs of items of which they graded both.
    /// Listeners without such a pair are left out.
    pub fn mean_differences(&self, pairs: impl Iterator<Item = (usize, usize)>) -> Vec<f64> {
        let differences = pairs.flat_map(|(first, second)| {
            let mut others = self.by_item[second].iter().peekable();
            self.by_item[first].iter().filter_map(move |one| {
                while others.next_if(|other| other.listener < one.listener).is_some() {}
                let other = others.next_if(|other| other.listener == one.listener)?;
                Some((one.listener, one.grade() - other.grade()))
            })
        });
        let mut totals = vec![(0.0, 0_u32); self.listeners];
        differences.for_each(|(listener, difference)| {
            totals[listener].0 += difference;
            totals[listener].1 += 1;
        });
        totals.into_iter().filter(|&(_, n)| n > 0).map(|(sum, n)| sum / f64::from(n)).collect()
    }

    /// For each listener, their grades of `items` as (item, grade).
    pub fn by_listener(&self, items: &[usize]) -> Vec<Vec<(usize, f64)>> {
        let mut grades = vec![Vec::new(); self.listeners];
        for &item in items {
            for judgement in &self.by_item[item] {
                grades[judgement.listener].push((item, judgement.grade()));
            }
        }
        grades
    }
}
