"""A tab on Notebook 6, whose widgets are those of ipywidgets 7."""

from browser.harness import PRELUDE, Tab

EXECUTE = """(code) => new Promise((resolve, reject) => {
  let text = "";
  const reply = ({content}) =>
    content.status === "ok" || reject(new Error(content.traceback.join("\\n")));
  const output = ({content}) => { if (content.name === "stdout") text += content.text; };
  const status = ({content}) => content.execution_state === "idle" && setTimeout(resolve, 0, text);
  Jupyter.notebook.kernel.execute(code, {shell: {reply}, iopub: {output, status}});
})"""


class ClassicTab(Tab):
    def wait_for_kernel(self):
        self.page.wait_for_function("() => window.Jupyter?.notebook?.kernel?.widget_manager")

    def run(self, code):
        return self.page.evaluate(EXECUTE, code)

    def show(self, code, *, ready=".ps12"):
        self.page.evaluate("Jupyter.notebook.clear_all_output()")
        self.run(PRELUDE)
        self.errors.clear()
        self.page.evaluate(
            """(code) => {
              const cell = Jupyter.notebook.get_cell(0);
              cell.set_text(code);
              cell.execute();
            }""",
            code,
        )
        self.run("")
        failure = self.page.locator(".output_error, .output_stderr")
        assert not failure.count(), failure.first.inner_text()
        self.drawn(ready)
        return self
