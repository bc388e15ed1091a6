// Files in and out.
#pragma once

#include <seisfield/io/channel.hpp>
#include <seisfield/io/column.hpp>
#include <seisfield/io/csv.hpp>
#include <seisfield/io/curve_table.hpp>
#include <seisfield/io/dispersion_table.hpp>
#include <seisfield/io/esri_ascii.hpp>
#include <seisfield/io/geopsy.hpp>
#include <seisfield/io/las.hpp>
#include <seisfield/io/layer_table.hpp>
#include <seisfield/io/npy.hpp>
#include <seisfield/io/number.hpp>
#include <seisfield/io/output_file.hpp>
#include <seisfield/io/point_values.hpp>
#include <seisfield/io/projection.hpp>
#include <seisfield/io/record.hpp>
#include <seisfield/io/sites.hpp>
#include <seisfield/io/soil_columns.hpp>
#include <seisfield/io/soil_table.hpp>
#include <seisfield/io/sonic_curve.hpp>
#include <seisfield/io/station_files.hpp>
#include <seisfield/io/table.hpp>
#include <seisfield/io/text.hpp>
#include <seisfield/io/units.hpp>
#include <seisfield/io/velocity_log.hpp>
#include <seisfield/io/vtk.hpp>
