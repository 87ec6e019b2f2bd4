//! One submission's marks as Gradescope's `results.json`.

use serde_json::{Value, json};

use super::book::{Book, Entry, total};

impl Book<'_> {
    pub fn gradescope(&self) -> Result<String, String> {
        let rows: Vec<Vec<Entry>> = self.rows().collect();
        let [entries] = &rows[..] else {
            return Err(format!(
                "Gradescope's results are for one submission, and there are {}; choose one with --student",
                rows.len()
            ));
        };
        let waiting = entries.iter().filter(|entry| entry.doubt().is_some()).count();
        let results = json!({
            "score": total(entries).to_f64(),
            "output": format!("Answers that wait to be marked by a person: {waiting}."),
            "output_format": "text",
            // The feedback gives the answers away.
            "visibility": "after_published",
            "tests": entries.iter().map(test).collect::<Vec<Value>>(),
        });
        Ok(format!("{results:#}\n"))
    }
}

fn test(entry: &Entry) -> Value {
    let mut output = entry.comment();
    if let (Ok(mark), None) = (entry.marked, entry.manual) {
        output.extend(
            mark.grounds
                .iter()
                .map(|ruling| format!("\n\n{}", ruling.page(false).into_text().trim_end())),
        );
    }
    let mut test = json!({ "name": entry.question.id, "output": output, "output_format": "text" });
    // An answer that waits for review has no score, and so has not failed.
    if let Some(points) = entry.points() {
        test["score"] = points.to_f64().into();
        test["max_score"] = entry.question.points.to_f64().into();
        test["status"] = if points == entry.question.points { "passed" } else { "failed" }.into();
    }
    test
}
