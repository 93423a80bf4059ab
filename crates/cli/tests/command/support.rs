use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use polars::prelude::{DataFrame, DataType, ParquetReader, SerReader};
use serde_json::Value;

pub type Labels = BTreeMap<String, String>;

pub fn project() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Says that the running test does nothing, in the form that `.ci/skipped.py` counts.
pub fn skip(reason: &str) {
    let line = format!("\n{} was skipped: {reason}\n", std::thread::current().name().unwrap_or_default());
    // The harness would capture eprintln!. One write keeps the line whole among those of other tests.
    std::io::stderr().write_all(line.as_bytes()).unwrap();
}

/// A folder to work in, which starts with the example log as `log.xes` and `log.csv`.
pub struct TestFolder(tempfile::TempDir);

impl TestFolder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for format in ["xes", "csv"] {
            folder.copy(&project().join(format!("data/example.{format}")), &format!("log.{format}"));
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn copy(&self, file: &Path, name: &str) {
        self.write(name, std::fs::read(file).unwrap());
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn list(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<String> = self
            .path(folder)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// The arguments are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tracekin"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    #[track_caller]
    pub fn text(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{arguments} --json"))).unwrap()
    }

    #[track_caller]
    pub fn fails(&self, arguments: &str, code: i32, parts: &[&str]) {
        let output = self.command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(code), "{arguments}: {message}");
        assert!(output.stdout.is_empty() && parts.iter().all(|part| message.contains(part)), "{arguments}: {message}");
    }

    /// A Parquet file, or a folder of them.
    pub fn table(&self, name: &str) -> DataFrame {
        if self.path(name).is_dir() {
            let parts = self.list(name).into_iter().map(|part| self.table(&format!("{name}/{part}")));
            return parts.reduce(|all, part| all.vstack(&part).unwrap()).unwrap();
        }
        ParquetReader::new(std::fs::File::open(self.path(name)).unwrap()).finish().unwrap()
    }

    /// One column of a table by case id, as text.
    pub fn by_case(&self, name: &str, column: &str) -> Labels {
        let table = self.table(name);
        texts(&table, "case_id").into_iter().zip(texts(&table, column)).collect()
    }

    /// Runs into the folder `run`, and returns each case's cluster.
    #[track_caller]
    pub fn cluster(&self, arguments: &str) -> Labels {
        self.text(&format!("run {arguments} -o run --force --no-report"));
        self.by_case("run/cases.parquet", "cluster")
    }

    /// A saved matrix, by the ids of two cases.
    pub fn distances(&self, folder: &str) -> impl Fn(&str, &str) -> f64 + use<> {
        let bytes = std::fs::read(self.path(folder).join("distances.npy")).unwrap();
        let condensed: Vec<f32> = bytes[128..].as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)).collect();
        let index = self.by_case(&format!("{folder}/index.parquet"), "trace");
        let size = (2.0 * condensed.len() as f64).sqrt() as usize + 1;
        move |a, b| match [a, b].map(|id| index[id].parse::<usize>().unwrap()) {
            [i, j] if i == j => 0.0,
            [i, j] => condensed[i.min(j) * (2 * size - i.min(j) - 3) / 2 + i.max(j) - 1].into(),
        }
    }
}

pub fn texts(table: &DataFrame, column: &str) -> Vec<String> {
    let column = table.column(column).unwrap().to_physical_repr().cast(&DataType::String).unwrap();
    column.str().unwrap().iter().map(|text| text.unwrap_or_default().to_owned()).collect()
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

pub fn items(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}
