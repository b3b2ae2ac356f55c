use nuqke::InputErrorKind;
use nuqke::plot::{Axis, Chart, Figure, PlotError, Series};

fn chart(y: Axis, height: f64) -> Chart {
    Chart::new(Axis::linear("x"), y).with_series(Series::new("f", [(0.0, 1.0), (1.0, height)]))
}

fn kind(result: Result<String, PlotError>) -> InputErrorKind {
    match result {
        Err(PlotError::Input(error)) => error.kind(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn nothing_to_draw() {
    let bare = Chart::new(Axis::linear("x"), Axis::linear("y"));
    let no_points = bare.clone().with_series(Series::new("f", []));
    for result in [bare.to_svg(), no_points.to_svg(), Figure::new([]).to_svg()] {
        assert!(matches!(result, Err(PlotError::Empty { .. })));
    }
}

#[test]
fn points_with_no_place() {
    let not_finite = chart(Axis::linear("y"), f64::NAN);
    assert_eq!(kind(not_finite.to_svg()), InputErrorKind::NotFinite);
    assert!(not_finite.to_svg().unwrap_err().to_string().contains("y in the series \"f\" = NaN"));
    assert_eq!(kind(chart(Axis::log("y"), 0.0).to_svg()), InputErrorKind::Inconsistent);
}

#[test]
fn ranges_and_layouts_that_hold_nothing() {
    let ranged = |low, high| chart(Axis::linear("y").with_range(low, high), 2.0).to_svg();
    assert_eq!(kind(ranged(1.0, 1.0)), InputErrorKind::Inconsistent);
    assert_eq!(kind(ranged(2.0, 1.0)), InputErrorKind::Inconsistent);
    assert_eq!(kind(ranged(0.0, f64::INFINITY)), InputErrorKind::NotFinite);
    let figure = Figure::new([chart(Axis::linear("y"), 2.0)]).with_columns(0);
    assert_eq!(kind(figure.to_svg()), InputErrorKind::OutOfRange);
}

#[test]
fn a_refused_chart_keeps_the_earlier_file() {
    let scratch = tempfile::tempdir().unwrap();
    let (path, good) = (scratch.path().join("plot.svg"), chart(Axis::linear("y"), 2.0));
    good.write(&path).unwrap();
    chart(Axis::linear("y"), f64::NAN).write(&path).unwrap_err();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), good.to_svg().unwrap());

    let error = good.write(scratch.path().join("missing/plot.svg")).unwrap_err();
    assert!(matches!(&error, PlotError::Write(write) if write.remedy().contains("directory")));
}
