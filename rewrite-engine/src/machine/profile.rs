//! Charges time to one rule at a time.

use std::time::Instant;

use crate::RuleProfile;

pub(super) struct Profiler<'a> {
    pub rules: &'a mut [RuleProfile],
    pub running: Option<u32>,
    since: Instant,
}

impl<'a> Profiler<'a> {
    pub fn new(profile: &'a mut Vec<RuleProfile>, rules: usize) -> Self {
        profile.resize(profile.len().max(rules), RuleProfile::default());
        Profiler { rules: profile, running: None, since: Instant::now() }
    }

    /// Counts an attempt, and returns the rule that it interrupts.
    #[cold]
    pub fn attempt(&mut self, rule: u32) -> Option<u32> {
        self.rules[rule as usize].attempts += 1;
        let interrupted = self.running;
        self.switch_to(Some(rule));
        interrupted
    }

    #[cold]
    pub fn switch_to(&mut self, rule: Option<u32>) {
        if rule != self.running {
            let now = Instant::now();
            if let Some(running) = self.running {
                self.rules[running as usize].time += now - self.since;
            }
            (self.running, self.since) = (rule, now);
        }
    }
}
