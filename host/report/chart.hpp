// A small chart as inline SVG. Marks take their looks from the page's style sheet, by class.
#pragma once

#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace myriad::detail {

/// Safe as an element's text and within an attribute's quotes.
std::string escape_html(std::string_view text);

/// An item of a legend, in the colour of `style`.
std::string legend_key(std::string_view style, std::string_view label);

/// The span of the finite values given to it.
struct Range {
  double low = std::numeric_limits<double>::infinity(), high = -low;

  Range& cover(double value);
  Range& cover(std::span<const double> values);
  /// With a margin, and never empty.
  [[nodiscard]] Range padded(double share = 0.05) const;
};

class Chart {
 public:
  using Values = std::span<const double>;

  Chart(std::string title, Range x, Range y, int width = 300, int height = 180);

  /// A gap is left at a value that is not finite.
  void line(Values x, Values y, std::string_view style);
  void dots(Values x, Values y, std::string_view style);
  /// A vertical stroke at each x.
  void strokes(Values x, Values low, Values high, std::string_view style);
  void band(Values x, Values low, Values high, std::string_view style);
  /// Bar i starts at `first + i * width`.
  void bars(double first, double width, Values heights, std::string_view style);
  void level(double y, std::string_view style);

  /// A figure with its caption; `legend` is markup. Without `y_axis`, heights are only relative.
  [[nodiscard]] std::string html(const std::string& legend = "", bool y_axis = true) const;

 private:
  [[nodiscard]] double across(double x) const;
  [[nodiscard]] double down(double y) const;
  [[nodiscard]] std::string point(char command, double x, double y) const;
  void add_path(const std::string& path, std::string_view style);

  std::string title_, marks_;
  Range x_, y_;
  int width_, height_;
};

}  // namespace myriad::detail
