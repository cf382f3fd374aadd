#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "ismbox/core/box.hpp"
#include "ismbox/core/error.hpp"
#include "ismbox/core/units.hpp"
#include "ismbox/io/snapshot/fields.hpp"

namespace ismbox::detail {

inline std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char character : text) {
    const bool markup =
        character == '&' || character == '<' || character == '>' || character == '\'';
    escaped += markup ? "&#" + std::to_string(int{character}) + ";" : std::string{character};
  }
  return escaped;
}

/// Describes the snapshot `file_name`, in the same folder, to ParaView and VisIt.
inline std::string xdmf_text(const std::string& file_name, const Box& box, double time,
                             const std::vector<SnapshotField>& fields,
                             std::size_t bytes_per_value) {
  const Index cells = box.cells();
  const auto dimensions = [&](int extra) {
    return "Dimensions='" + std::to_string(cells.z + extra) + " " +
           std::to_string(cells.y + extra) + " " + std::to_string(cells.x + extra) + "'";
  };
  std::string text = "<?xml version='1.0'?>\n<Xdmf Version='2.0'>\n<Domain>\n";
  // VTK's reader of XDMF 3 finds a time only in a series.
  text += "<Grid Name='series' GridType='Collection' CollectionType='Temporal'>\n";
  text += "<Grid Name='ismbox' GridType='Uniform'>\n";
  text += "  <Time Value='" + to_text(time / units::Myr, 15) + "'/>\n";
  text += "  <Topology TopologyType='3DRectMesh' " + dimensions(1) + "/>\n";
  text += "  <Geometry GeometryType='VXVYVZ'>\n";
  for (const int count : {cells.x, cells.y, cells.z}) {
    text += "    <DataItem Format='XML' NumberType='Float' Precision='8' Dimensions='" +
            std::to_string(count + 1) + "'>";
    for (int face = 0; face <= count; ++face) {
      if (face > 0) text += ' ';
      text += to_text((face - 0.5 * count) * box.spacing(), 15);
    }
    text += "</DataItem>\n";
  }
  text += "  </Geometry>\n";
  for (const SnapshotField& field : fields) {
    text += "  <Attribute Name='" + xml_escaped(field.name) +
            "' AttributeType='Scalar' Center='Cell'>\n"
            "    <DataItem Format='HDF' NumberType='Float' Precision='" +
            std::to_string(bytes_per_value) + "' " + dimensions(0) + ">" + xml_escaped(file_name) +
            ":" + xml_escaped(snapshot_dataset(field.name)) + "</DataItem>\n  </Attribute>\n";
  }
  return text + "</Grid>\n</Grid>\n</Domain>\n</Xdmf>\n";
}

}  // namespace ismbox::detail
