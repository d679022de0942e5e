/* Runs each kernel of corpus.cl on the first OpenCL device that is a CPU. Without one it ends with 77. */
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

#include "corpus_files.h"

static cl_context context;
static cl_command_queue queue;
static cl_program program;

static void check(cl_int status) {
  if (status == CL_SUCCESS) return;
  fprintf(stderr, "OpenCL's status is %d\n", status);
  exit(1);
}

static cl_mem buffer(void* data, size_t size) {
  cl_int status = 0;
  cl_mem made = clCreateBuffer(context, CL_MEM_COPY_HOST_PTR, size, data, &status);
  check(status);
  return made;
}

static void run(const char* name, cl_long inputs, cl_long outputs) {
  cl_int status = 0;
  cl_kernel kernel = clCreateKernel(program, name, &status);
  check(status);
  clear_results();
  cl_uint failed = CL_UINT_MAX;
  cl_mem in = buffer(points, sizeof points);
  cl_mem out = buffer(results, sizeof results);
  cl_mem failed_point = buffer(&failed, sizeof failed);
  const cl_uint size = (cl_uint)count;
  const cl_long one = 1;
  const cl_long four = 4;
  cl_uint next = 0;
#define PASS(value) check(clSetKernelArg(kernel, next++, sizeof value, &value))
  PASS(size);
  for (cl_long k = 0; k < inputs; ++k) PASS(in), PASS(k), PASS(four);
  PASS(out), PASS(outputs), PASS(one), PASS(failed_point);
  const size_t items = most_points;
  const size_t group = 1;
  check(clEnqueueNDRangeKernel(queue, kernel, 1, NULL, &items, &group, 0, NULL, NULL));
  check(clEnqueueReadBuffer(queue, out, CL_TRUE, 0, sizeof results, results, 0, NULL, NULL));
  check(clEnqueueReadBuffer(queue, failed_point, CL_TRUE, 0, sizeof failed, &failed, 0, NULL, NULL));
  cl_uint first_unstored = 0;
  while (first_unstored < count && results[first_unstored * outputs] != not_stored) ++first_unstored;
  if (failed != (first_unstored < count ? first_unstored : CL_UINT_MAX) ||
      results[count * outputs] != not_stored)
    exit(4);
  write_results((size_t)outputs);
}

int main(void) {
  cl_platform_id platforms[8];
  cl_uint platform_count = 0;
  cl_device_id device = NULL;
  clGetPlatformIDs(8, platforms, &platform_count);
  for (cl_uint i = 0; i < platform_count && i < 8 && !device; ++i)
    clGetDeviceIDs(platforms[i], CL_DEVICE_TYPE_CPU, 1, &device, NULL);
  if (!device) return 77;
  FILE* file = fopen("corpus.cl", "r");
  if (!file) return 0;

  static char text[1 << 20];
  const size_t size = fread(text, 1, sizeof text, file);
  const char* start = text;
  cl_int status = 0;
  context = clCreateContext(NULL, 1, &device, NULL, NULL, &status);
  check(status);
  queue = clCreateCommandQueue(context, device, 0, &status);
  check(status);
  program = clCreateProgramWithSource(context, 1, &start, &size, &status);
  check(status);
  status = clBuildProgram(program, 1, &device, "-cl-std=CL1.2 -Werror", NULL, NULL);
  clGetProgramBuildInfo(program, device, CL_PROGRAM_BUILD_LOG, sizeof text, text, NULL);
  fputs(text, stderr);
  check(status);
  open_files();
#define FUNCTION(name, inputs, outputs) run(#name "_batch", inputs, outputs);
#include "functions.h"
  return fclose(written);
}
