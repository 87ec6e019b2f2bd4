//! The table of all properties.

use super::page::{FAINT, Page, STRONG};
use crate::claim::Claim;
use crate::decide::Verdict;
use crate::survey::Survey;

impl Page {
    pub fn table(&mut self, survey: &Survey) {
        self.heading(&self.paint(STRONG, "Properties"));
        let findings = survey.essentials();
        let width = findings.iter().map(|finding| finding.claim.name().len()).max().unwrap_or(0);
        let has_row = |claim: Claim| findings.iter().any(|finding| finding.claim == claim);
        for finding in &findings {
            // Of what is implied, only the two that everyone looks for are spelled out.
            let implied = [Claim::Convex, Claim::Concave].into_iter().filter(|&claim| {
                survey.claims.contains(&claim) && finding.settles(claim) && !has_row(claim)
            });
            let not = if matches!(finding.verdict, Verdict::Refuted(_)) { "not " } else { "" };
            let implied: Vec<String> = implied.map(|claim| format!("{not}{claim}")).collect();
            let mut line = format!(
                "{:width$}  {}",
                finding.claim.name(),
                self.verdict_word(&finding.verdict, 7)
            );
            if !implied.is_empty() {
                line += &self.paint(FAINT, &format!("  so {}", implied.join(" and ")));
            }
            self.line(&line);
        }
    }
}
